package dev.venire.app.cli.common;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** A progress bar on standard error. It is drawn only when that is a terminal. */
public final class ProgressBar implements AutoCloseable {
    private static final int WIDTH = 30;
    private static final long REDRAW_INTERVAL_NANOS = Duration.ofMillis(100).toNanos();
    private static final String CLEAR_LINE = "\r\033[K";

    private final boolean visible = standardErrorIsTerminal();

    private final int total;
    private final long startNanos = System.nanoTime();
    private long lastDrawNanos = startNanos;
    private int done;

    public ProgressBar(int total) {
        this.total = total;
        draw();
    }

    public synchronized void update(int finished) {
        done = finished;
        if (done == total || System.nanoTime() - lastDrawNanos > REDRAW_INTERVAL_NANOS) {
            draw();
        }
    }

    @Override
    public void close() {
        if (visible) {
            System.err.print(CLEAR_LINE);
        }
    }

    /**
     * Java cannot tell whether standard error alone is a terminal. The jar's launcher says so in a property. The native
     * binary has no launcher, and asks Linux.
     */
    private static boolean standardErrorIsTerminal() {
        try {
            return Boolean.getBoolean("venire.terminal")
                    || Files.readSymbolicLink(Path.of("/proc/self/fd/2"))
                            .toString()
                            .matches("/dev/(pts/|tty).*");
        } catch (IOException e) {
            return false;
        }
    }

    private void draw() {
        lastDrawNanos = System.nanoTime();
        if (visible) {
            int filled = (int) Math.min(WIDTH, (long) WIDTH * done / Math.max(1, total));
            long secondsLeft = done == 0 ? 0 : (lastDrawNanos - startNanos) / done * (total - done) / 1_000_000_000;
            String estimate = secondsLeft <= 0 ? "" : "  %d:%02d left".formatted(secondsLeft / 60, secondsLeft % 60);
            System.err.printf(
                    "%s[%s%s] %d/%d%s",
                    CLEAR_LINE, "#".repeat(filled), "-".repeat(WIDTH - filled), done, total, estimate);
        }
    }
}
