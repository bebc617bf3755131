package dev.venire.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.venire.app.cli.Main;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;

/**
 * Runs a command in the test's own JVM, which spares the seconds that a new one takes to start. It is for the further
 * cases of a command that another test launches as a user does. A native binary is always launched.
 */
public final class InProcessCommand {
    private InProcessCommand() {}

    /** Every path must be absolute, and none left to its default, since only a launched program runs in the folder. */
    public static VenireProcess.Result run(Path folder, Object... arguments) throws Exception {
        String[] words = Stream.of(arguments).map(String::valueOf).toArray(String[]::new);
        return Program.underTest().isNative() ? VenireProcess.run(folder, words) : runHere(words);
    }

    /** A command takes over the standard streams and the root logger, so all three are put back. */
    private static VenireProcess.Result runHere(String[] words) {
        PrintStream standardOut = System.out;
        PrintStream standardErr = System.err;
        Logger root = Logger.getLogger("");
        Level level = root.getLevel();
        List<Handler> handlers = List.of(root.getHandlers());
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        try {
            System.setOut(new PrintStream(out, true, UTF_8));
            System.setErr(new PrintStream(err, true, UTF_8));
            int exitCode = Main.execute(words);
            return new VenireProcess.Result(exitCode, out.toString(UTF_8), err.toString(UTF_8));
        } finally {
            System.setOut(standardOut);
            System.setErr(standardErr);
            Stream.of(root.getHandlers()).forEach(root::removeHandler);
            handlers.forEach(root::addHandler);
            root.setLevel(level);
        }
    }
}
