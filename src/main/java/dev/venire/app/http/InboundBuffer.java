package dev.venire.app.http;

import dev.venire.support.concurrent.WeightedSemaphore;
import dev.venire.support.input.Limits;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.List;

/**
 * A message that is still arriving. All that are larger than a packet or two share one budget, apart from admission,
 * so that slow senders can neither fill the heap nor lock small requests out.
 */
public final class InboundBuffer implements AutoCloseable {
    private static final int UNCOUNTED_BYTES = 64 * 1024;
    private static final WeightedSemaphore BUDGET = new WeightedSemaphore(
            Long.MAX_VALUE,
            Math.max(2L * Limits.MAX_MESSAGE_BYTES, Runtime.getRuntime().maxMemory() / 6));

    private final List<Buffer> pieces = new ArrayList<>(1);
    private final List<WeightedSemaphore.Permit> tickets = new ArrayList<>(0);
    private final int framing;
    private long length;

    /** The framing is the bytes that come with a message, and do not count against its limit. */
    public InboundBuffer(int framing) {
        this.framing = framing;
    }

    /** Of a message that is too large, nothing is kept. Throws {@link OverloadedException} when the budget is spent. */
    public void append(Buffer piece) {
        length += piece.length();
        if (isTooLarge()) {
            close();
            return;
        }
        if (length > UNCOUNTED_BYTES) {
            tickets.add(BUDGET.acquireOrThrow(0, piece.length()));
        }
        pieces.add(piece);
    }

    /** A share of the same budget, for a message that is kept as a tree. */
    public static WeightedSemaphore.Permit hold(long bytes) {
        return BUDGET.acquireOrThrow(0, Math.max(0, bytes - UNCOUNTED_BYTES));
    }

    public long length() {
        return length;
    }

    public boolean isTooLarge() {
        return length - framing > Limits.MAX_MESSAGE_BYTES;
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
        tickets.forEach(WeightedSemaphore.Permit::close);
        tickets.clear();
    }
}
