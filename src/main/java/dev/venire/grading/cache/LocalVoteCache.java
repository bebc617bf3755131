package dev.venire.grading.cache;

import com.google.common.hash.HashCode;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.venire.v1.Vote;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The in-memory cache of the most recent votes. Votes are appended as bytes to a ring of pages, in which a new page
 * overwrites the oldest. An open-addressing hash table, the index, maps each key to its position in the ring.
 *
 * <p>Votes are stored as bytes because object caches, Caffeine included, were slower. Every new vote is long-lived, so
 * each young garbage collection copied thousands of them, and those pauses determined the 99th percentile of a grade's
 * latency. Here the collector sees only a few large arrays.
 */
final class LocalVoteCache {
    /** Several times the size of the largest vote. */
    private static final int PAGE_BYTES = 128 * 1024;

    private static final int KEY_BYTES = 32;
    /** Each vote is preceded by its key, the time at which it was stored, and its length. */
    private static final int HEADER_BYTES = KEY_BYTES + Long.BYTES + Integer.BYTES;

    /** The index has one slot for this many bytes. That is about half a short vote, so it stays under half full. */
    private static final int BYTES_PER_SLOT = 64;

    /** The index is split into segments, which like the pages take no memory until they are first used. */
    private static final int SLOTS_PER_SEGMENT = 4_096;

    /** A key is stored in one of this many consecutive slots, starting at the one that its hash selects. */
    private static final int MAX_PROBES = 32;

    /**
     * The low bits of a slot hold this many bits of the key, so that most mismatches are found without reading a page.
     * The high bits hold the position in the ring.
     */
    private static final int TAG_BITS = 12;

    private final long ttlNanos;
    private final @Nullable ByteBuffer[] pages;
    private final long[] @Nullable [] segments;

    /** Where the next vote goes. It only increases, and it starts above 0 because 0 marks an unused slot. */
    private long writePosition = PAGE_BYTES;

    LocalVoteCache(long maxBytes, Duration ttl) {
        this.ttlNanos = TimeUnit.NANOSECONDS.convert(ttl);
        this.segments = new long[(int) Math.max(1, Math.min(1 << 28, maxBytes / BYTES_PER_SLOT) / SLOTS_PER_SEGMENT)][];
        long indexBytes = (long) Long.BYTES * SLOTS_PER_SEGMENT * segments.length;
        this.pages = new ByteBuffer[(int) Math.max(2, (maxBytes - indexBytes) / PAGE_BYTES)];
    }

    @Nullable
    Vote get(HashCode key) {
        byte[] bytes = find(key.asBytes(), key.asLong());
        try {
            return bytes == null ? null : Vote.parseFrom(bytes);
        } catch (InvalidProtocolBufferException e) {
            throw new IllegalStateException("the cache holds a damaged vote", e);
        }
    }

    void put(HashCode key, Vote vote) {
        if (HEADER_BYTES + vote.getSerializedSize() <= PAGE_BYTES) {
            append(key.asBytes(), key.asLong(), vote.toByteArray());
        }
    }

    private synchronized byte @Nullable [] find(byte[] key, long hash) {
        long[] slots = segmentOf(hash);
        for (int slot = firstSlot(hash); slot < firstSlot(hash) + MAX_PROBES && slots[slot] != 0; slot++) {
            long position = slots[slot] >>> TAG_BITS;
            if (slots[slot] == slotValue(position, hash) && !isOverwritten(position)) {
                ByteBuffer page = pageOf(position);
                int offset = (int) (position % PAGE_BYTES);
                if (page.slice(offset, KEY_BYTES).equals(ByteBuffer.wrap(key))
                        && System.nanoTime() - page.getLong(offset + KEY_BYTES) < ttlNanos) {
                    byte[] vote = new byte[page.getInt(offset + KEY_BYTES + Long.BYTES)];
                    page.get(offset + HEADER_BYTES, vote);
                    return vote;
                }
            }
        }
        return null;
    }

    private synchronized void append(byte[] key, long hash, byte[] vote) {
        int bytesLeftInPage = (int) (PAGE_BYTES - writePosition % PAGE_BYTES);
        long position = HEADER_BYTES + vote.length > bytesLeftInPage ? writePosition + bytesLeftInPage : writePosition;
        writePosition = position + HEADER_BYTES + vote.length;
        pageOf(position)
                .position((int) (position % PAGE_BYTES))
                .put(key)
                .putLong(System.nanoTime())
                .putInt(vote.length)
                .put(vote);
        long[] slots = segmentOf(hash);
        int oldest = firstSlot(hash);
        for (int slot = oldest; slot < firstSlot(hash) + MAX_PROBES && slots[oldest] != 0; slot++) {
            oldest = slots[slot] < slots[oldest] ? slot : oldest;
        }
        slots[oldest] = slotValue(position, hash);
    }

    private boolean isOverwritten(long position) {
        return (writePosition - 1) / PAGE_BYTES - position / PAGE_BYTES >= pages.length;
    }

    private ByteBuffer pageOf(long position) {
        int index = (int) (position / PAGE_BYTES % pages.length);
        ByteBuffer page = pages[index];
        if (page == null) {
            page = ByteBuffer.allocate(PAGE_BYTES);
            pages[index] = page;
        }
        return page;
    }

    private long[] segmentOf(long hash) {
        int index = (int) ((hash >>> Integer.SIZE) % segments.length);
        long[] segment = segments[index];
        if (segment == null) {
            segment = new long[SLOTS_PER_SEGMENT];
            segments[index] = segment;
        }
        return segment;
    }

    /** The tag, the slot and the segment each come from their own bits of the hash. */
    private static int firstSlot(long hash) {
        return ((int) hash >>> TAG_BITS) % (SLOTS_PER_SEGMENT - MAX_PROBES + 1);
    }

    private static long slotValue(long position, long hash) {
        return (position << TAG_BITS) | (hash & ((1 << TAG_BITS) - 1));
    }
}
