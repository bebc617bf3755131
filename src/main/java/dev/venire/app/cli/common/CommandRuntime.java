package dev.venire.app.cli.common;

import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.jboss.logmanager.ExtLogRecord;
import org.jboss.logmanager.formatters.PatternFormatter;

/**
 * Sets up Vert.x and logging for a command. Quarkus does this for the server, but the other commands run without it.
 */
public final class CommandRuntime {
    private CommandRuntime() {}

    /** Creates a Vert.x instance that lives until the process exits, and sends logged warnings to standard error. */
    public static Vertx vertx() {
        logWarningsToStandardError();
        return Vertx.vertx(new VertxOptions()
                .setEventLoopPoolSize(Runtime.getRuntime().availableProcessors())
                // Vert.x warns when an event loop is blocked for 2 s. A busy machine can cause that, and a command's
                // user can do nothing about it.
                .setMaxEventLoopExecuteTime(1)
                .setMaxEventLoopExecuteTimeUnit(TimeUnit.MINUTES)
                .setFileSystemOptions(new FileSystemOptions()
                        .setClassPathResolvingEnabled(false)
                        .setFileCachingEnabled(false)));
    }

    private static void logWarningsToStandardError() {
        Logger root = Logger.getLogger("");
        Arrays.stream(root.getHandlers()).forEach(root::removeHandler);
        root.setLevel(Level.WARNING);
        Formatter formatter = new PatternFormatter();
        root.addHandler(new Handler() {
            @Override
            public void publish(LogRecord entry) {
                String cause = entry.getThrown() == null ? "" : ": " + entry.getThrown();
                Diagnostics.error(formatter.formatMessage(ExtLogRecord.wrap(entry)) + cause);
            }

            @Override
            public void flush() {}

            @Override
            public void close() {}
        });
    }
}
