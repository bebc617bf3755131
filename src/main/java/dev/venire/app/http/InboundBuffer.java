package dev.venire.app.http;

import dev.venire.support.concurrent.WeightedSemaphore;
import dev.venire.support.input.Limits;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Holds a message that is still arriving. All messages over 64 KiB share one byte budget, separate from admission, so
 * that slow senders can neither fill the heap nor lock out small requests.
 */
public final class InboundBuffer implements AutoCloseable {
    private static final int UNCOUNTED_BYTES = 64 * 1024;
    private static final WeightedSemaphore BUDGET = new WeightedSemaphore(
            Long.MAX_VALUE,
            Math.max(2L * Limits.MAX_MESSAGE_BYTES, Runtime.getRuntime().maxMemory() / 6));

    private final List<Buffer> pieces = new ArrayList<>(1);
    private final List<WeightedSemaphore.Permit> permits = new ArrayList<>(0);
    private final int extraBytes;
    private long length;

    /** The extra bytes, such as those of a frame, are allowed beyond the size limit. */
    public InboundBuffer(int extraBytes) {
        this.extraBytes = extraBytes;
    }

    /** Keeps nothing once the message is too large. Throws {@link OverloadedException} if the budget is used up. */
    public void append(Buffer piece) {
        length += piece.length();
        if (isTooLarge()) {
            close();
            return;
        }
        if (length > UNCOUNTED_BYTES) {
            permits.add(BUDGET.acquireOrThrow(0, piece.length()));
        }
        pieces.add(piece);
    }

    /** Reserves memory from the same budget, for a message that is kept as a JSON tree. */
    public static WeightedSemaphore.Permit reserve(long bytes) {
        return BUDGET.acquireOrThrow(0, Math.max(0, bytes - UNCOUNTED_BYTES));
    }

    public long length() {
        return length;
    }

    public boolean isTooLarge() {
        return length - extraBytes > Limits.MAX_MESSAGE_BYTES;
    }

    public byte[] bytes() {
        byte[] whole = new byte[(int) length];
        int at = 0;
        for (Buffer piece : pieces) {
            piece.getBytes(whole, at);
            at += piece.length();
        }
        return whole;
    }

    @Override
    public void close() {
        pieces.clear();
        permits.forEach(WeightedSemaphore.Permit::close);
        permits.clear();
    }
}
