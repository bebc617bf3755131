package dev.venire.app.cli.common;

import java.time.Duration;

/** A progress bar on standard error, drawn only when a person is watching. */
public final class ProgressBar implements AutoCloseable {
    private static final int WIDTH = 30;
    private static final long REDRAW_NANOS = Duration.ofMillis(100).toNanos();
    private static final String CLEAR_LINE = "\r\033[K";

    /** Java 17 cannot tell whether standard error alone is a terminal, so the launcher says. */
    private final boolean visible = Boolean.getBoolean("venire.terminal");

    private final int total;
    private final long start = System.nanoTime();
    private long drawn = start;
    private int done;

    public ProgressBar(int total) {
        this.total = total;
        draw();
    }

    public synchronized void reach(int finished) {
        done = finished;
        if (done == total || System.nanoTime() - drawn > REDRAW_NANOS) {
            draw();
        }
    }

    @Override
    public void close() {
        if (visible) {
            System.err.print(CLEAR_LINE);
        }
    }

    private void draw() {
        drawn = System.nanoTime();
        if (visible) {
            int filled = (int) Math.min(WIDTH, (long) WIDTH * done / Math.max(1, total));
            long left = done == 0 ? 0 : (drawn - start) / done * (total - done) / 1_000_000_000;
            String estimate = left <= 0 ? "" : "  %d:%02d left".formatted(left / 60, left % 60);
            System.err.printf(
                    "%s[%s%s] %d/%d%s",
                    CLEAR_LINE, "#".repeat(filled), "-".repeat(WIDTH - filled), done, total, estimate);
        }
    }
}
