package dev.venire.app.http;

import com.google.common.collect.Lists;
import com.google.common.primitives.Bytes;
import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.venire.support.input.Limits;
import dev.venire.support.memory.ArrivalBudget;
import dev.venire.support.memory.Footprint;
import dev.venire.support.memory.HeapShares;
import io.vertx.core.buffer.Buffer;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/**
 * Holds a message that is arriving, or that waits for room to be decoded. Messages over 64 KiB share one budget,
 * separate from admission, so that slow senders can neither fill the heap nor lock out small requests.
 */
public final class InboundBuffer implements AutoCloseable {
    static final int SMALL_BYTES = 64 * 1024;
    private static final ArrivalBudget BUDGET =
            new ArrivalBudget(HeapShares.largeArrivals() - Limits.MAX_MESSAGE_BYTES);

    /** Pieces shorter than this are joined, since a sender of single bytes would otherwise cost an array for each. */
    private static final int MIN_PIECE_BYTES = 1_024;

    private final ArrivalBudget.Sender sender;
    private final int extraBytes;
    private final List<byte[]> pieces = new ArrayList<>(1);
    private long length;
    private long countedBytes;

    /** The extra bytes, such as those of a frame, are allowed beyond the size limit. */
    public InboundBuffer(ArrivalBudget.Sender sender, int extraBytes) {
        this.sender = sender;
        this.extraBytes = extraBytes;
    }

    /** Opens a call's part of the budget. Closing it gives back what any of the call's messages still hold. */
    static ArrivalBudget.Sender newSender() {
        return BUDGET.newSender();
    }

    /** Keeps nothing once the message is too large. */
    public void append(Buffer piece) {
        length += piece.length();
        if (isTooLarge()) {
            close();
            return;
        }
        if (length > SMALL_BYTES) {
            sender.add(piece.length());
            countedBytes += piece.length();
        }
        int last = pieces.size() - 1;
        if (last >= 0 && pieces.get(last).length < MIN_PIECE_BYTES) {
            pieces.set(last, Bytes.concat(pieces.get(last), piece.getBytes()));
        } else {
            pieces.add(piece.getBytes());
        }
    }

    public long length() {
        return length;
    }

    public boolean isTooLarge() {
        return length - extraBytes > Limits.MAX_MESSAGE_BYTES;
    }

    public boolean isBlank() {
        for (byte[] piece : pieces) {
            for (byte next : piece) {
                if (!Character.isWhitespace(next)) {
                    return false;
                }
            }
        }
        return !isTooLarge();
    }

    public Footprint footprintAsJson() {
        return Footprint.ofJson(pieces);
    }

    public InputStream openStream() {
        return ByteString.copyFrom(Lists.transform(pieces, UnsafeByteOperations::unsafeWrap))
                .newInput();
    }

    /** Returns the message in one array, which is a copy that the caller must have reserved, and frees the buffer. */
    public byte[] takeBytes() {
        byte[] whole = pieces.size() == 1 ? pieces.get(0) : Bytes.concat(pieces.toArray(byte[][]::new));
        close();
        return whole;
    }

    @Override
    public void close() {
        pieces.clear();
        if (countedBytes > 0) {
            sender.release(countedBytes);
            countedBytes = 0;
        }
    }
}
