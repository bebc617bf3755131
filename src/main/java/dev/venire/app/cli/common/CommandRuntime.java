package dev.venire.app.cli.common;

import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.jboss.logmanager.ExtLogRecord;

/** What Quarkus gives the server and a command has to set up itself: event loops and a log. */
public final class CommandRuntime {
    private CommandRuntime() {}

    /** It lives until the process exits. */
    public static Vertx vertx() {
        logWarningsToStandardError();
        return Vertx.vertx(new VertxOptions()
                .setEventLoopPoolSize(Runtime.getRuntime().availableProcessors())
                // A busy machine can hold a loop for Vert.x's 2 s, and a command's user can do nothing about that.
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
        root.addHandler(new Handler() {
            @Override
            public void publish(LogRecord entry) {
                String cause = entry.getThrown() == null ? "" : ": " + entry.getThrown();
                Diagnostics.error(ExtLogRecord.wrap(entry).getMessage() + cause);
            }

            @Override
            public void flush() {}

            @Override
            public void close() {}
        });
    }
}
