package dev.venire.support.memory;

import com.google.common.primitives.Longs;
import dev.venire.support.input.Limits;

/**
 * How much of the heap each kind of use may take, beside admission and the vote cache, which are configured. These are
 * methods because a native image would fix a constant while it is built.
 */
public final class HeapShares {
    /** What an idle server holds, with some room for the collector. */
    private static final long IDLE_BYTES = 48L << 20;

    private HeapShares() {}

    /** The most that one request may need. What would need more is refused, since it could not run even alone. */
    public static long oneRequest() {
        return Math.max(heap() - IDLE_BYTES, heap() / 2) * 3 / 4;
    }

    /** The most that one regular expression may take. Each thread may be matching one at a time. */
    public static long onePattern() {
        return heap() / 24;
    }

    /** For the messages over 64 KiB that are arriving, or that wait to be decoded. */
    public static long largeArrivals() {
        return Math.max(2L * Limits.MAX_MESSAGE_BYTES, heap() / 6);
    }

    /** For the first 64 KiB of bodies that are arriving. */
    public static long smallArrivals() {
        return heap() / 12;
    }

    /** For the large responses of judges that are arriving. */
    public static long judgeResponses() {
        return heap() / 16;
    }

    /** For what open request streams may have buffered while they are held back. */
    public static long streamBuffers() {
        return heap() / 8;
    }

    /** How much a client may send on one HTTP/2 stream before the server has read it. */
    public static int streamWindow() {
        return (int) Longs.constrainToRange(heap() / 8_192, 64 << 10, 512 << 10);
    }

    /** How much of a batch's upload is collected for one statement. */
    public static long uploadChunk() {
        return Math.min(heap() / 256, 4 << 20);
    }

    /** For the grades that were returned under best-effort traces, and are not yet stored. */
    public static long unsavedTraces() {
        return heap() / 12;
    }

    /** How many calls may be open at once. Each holds its headers and its handlers, even if it sends nothing. */
    public static long openCalls() {
        return heap() / (16 << 10);
    }

    private static long heap() {
        return Runtime.getRuntime().maxMemory();
    }
}
