package dev.venire.app.cli.serve;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.venire.support.input.InvalidInputException;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Shuts the server down, as SIGTERM would, when the process that started it has ended.
 *
 * <p>It asks whether that process is still an ancestor, because the system gives an orphan a new parent at once. The
 * alternatives each miss a case. A process that nobody has reaped still counts as alive, a pipe stays open in the
 * parent's forked workers, and Linux's parent-death signal also fires when only the starting thread ends.
 */
final class ParentWatch {
    private static final Duration POLL_INTERVAL = Duration.ofMillis(250);

    /** A look-up can fail for a moment, so one miss is not enough. */
    private static final int MISSES_TO_EXIT = 3;

    private ParentWatch() {}

    static void start(long pid) {
        if (!isAncestor(pid)) {
            throw new InvalidInputException(
                    "--exit-with-parent", "process " + pid + " did not start this server, or has already ended");
        }
        Thread watch = new Thread(() -> exitAfter(pid), "venire-parent-watch");
        watch.setDaemon(true);
        watch.start();
    }

    private static void exitAfter(long pid) {
        int misses = 0;
        while (misses < MISSES_TO_EXIT) {
            Uninterruptibles.sleepUninterruptibly(POLL_INTERVAL);
            misses = canLookUpProcesses() && !isAncestor(pid) ? misses + 1 : 0;
        }
        System.exit(0);
    }

    /** It need not be the direct parent, since a wrapper script may stand between the two. */
    private static boolean isAncestor(long pid) {
        return Stream.iterate(ProcessHandle.current().parent(), Optional::isPresent, ParentWatch::parentOf)
                .flatMap(Optional::stream)
                .anyMatch(ancestor -> ancestor.pid() == pid);
    }

    private static Optional<ProcessHandle> parentOf(Optional<ProcessHandle> process) {
        return process.flatMap(ProcessHandle::parent);
    }

    /** With no file descriptor to spare, every process seems to have ended, even this one. */
    private static boolean canLookUpProcesses() {
        return ProcessHandle.of(ProcessHandle.current().pid()).isPresent();
    }
}
