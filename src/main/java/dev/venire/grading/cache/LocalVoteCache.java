package dev.venire.grading.cache;

import com.google.common.hash.HashCode;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.venire.v1.Vote;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The votes that this process had most recently, as bytes in a ring of pages. The oldest page makes way for a new one.
 *
 * <p>A cache of objects lost, Caffeine included: every new vote lives long, so each young collection copied thousands of
 * them, and its pauses set a grade's 99th percentile. Here the collector sees only a few large arrays.
 */
final class LocalVoteCache {
    /** Several times the largest vote. */
    private static final int PAGE = 128 * 1024;

    private static final int KEY = 32;
    private static final int HEAD = KEY + Long.BYTES + Integer.BYTES;

    /** About half of a short vote, so that the index stays under half full. */
    private static final int BYTES_PER_SLOT = 64;

    /** A key is in one of this many slots from its own. */
    private static final int WINDOW = 32;

    /** A slot holds a position in the ring, and below it a few bits of the key, which spare most looks at a page. */
    private static final int TAG_BITS = 12;

    private final long ttlNanos;
    private final @Nullable ByteBuffer[] pages;
    private final long[] slots;

    /** Positions only rise. They start above 0, which marks a slot that was never used. */
    private long end = PAGE;

    LocalVoteCache(long maxBytes, Duration ttl) {
        this.ttlNanos = TimeUnit.NANOSECONDS.convert(ttl);
        this.slots = new long[(int) Math.min(1 << 28, WINDOW + maxBytes / BYTES_PER_SLOT)];
        this.pages = new ByteBuffer[(int) Math.max(2, (maxBytes - (long) Long.BYTES * slots.length) / PAGE)];
    }

    @Nullable
    Vote get(HashCode key) {
        byte[] found = find(key.asBytes(), key.asLong());
        try {
            return found == null ? null : Vote.parseFrom(found);
        } catch (InvalidProtocolBufferException e) {
            throw new IllegalStateException("the cache holds a damaged vote", e);
        }
    }

    void put(HashCode key, Vote vote) {
        if (HEAD + vote.getSerializedSize() <= PAGE) {
            append(key.asBytes(), key.asLong(), vote.toByteArray());
        }
    }

    private synchronized byte @Nullable [] find(byte[] key, long hash) {
        for (int slot = firstSlot(hash); slot < firstSlot(hash) + WINDOW && slots[slot] != 0; slot++) {
            long position = slots[slot] >>> TAG_BITS;
            if (slots[slot] == entry(position, hash) && !isOverwritten(position)) {
                ByteBuffer page = pageOf(position);
                int at = (int) (position % PAGE);
                if (page.slice(at, KEY).equals(ByteBuffer.wrap(key))
                        && System.nanoTime() - page.getLong(at + KEY) < ttlNanos) {
                    byte[] vote = new byte[page.getInt(at + KEY + Long.BYTES)];
                    page.get(at + HEAD, vote);
                    return vote;
                }
            }
        }
        return null;
    }

    private synchronized void append(byte[] key, long hash, byte[] vote) {
        int room = (int) (PAGE - end % PAGE);
        long position = HEAD + vote.length > room ? end + room : end;
        end = position + HEAD + vote.length;
        pageOf(position)
                .position((int) (position % PAGE))
                .put(key)
                .putLong(System.nanoTime())
                .putInt(vote.length)
                .put(vote);
        int oldest = firstSlot(hash);
        for (int slot = oldest; slot < firstSlot(hash) + WINDOW && slots[oldest] != 0; slot++) {
            oldest = slots[slot] < slots[oldest] ? slot : oldest;
        }
        slots[oldest] = entry(position, hash);
    }

    private boolean isOverwritten(long position) {
        return (end - 1) / PAGE - position / PAGE >= pages.length;
    }

    private ByteBuffer pageOf(long position) {
        int index = (int) (position / PAGE % pages.length);
        ByteBuffer page = pages[index];
        if (page == null) {
            page = ByteBuffer.allocate(PAGE);
            pages[index] = page;
        }
        return page;
    }

    private int firstSlot(long hash) {
        return (int) ((hash >>> TAG_BITS) % (slots.length - WINDOW + 1));
    }

    private static long entry(long position, long hash) {
        return (position << TAG_BITS) | (hash & ((1 << TAG_BITS) - 1));
    }
}
