package dev.venire.support.memory;

import com.google.protobuf.Message;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;

/**
 * A message that has arrived, and is left as bytes until there is room to decode it. One of {@link #decode} and
 * {@link #reject} is called, once, and frees the bytes.
 */
public interface Undecoded<M extends Message> {

    Footprint footprint();

    Row<M> decode();

    /** Returns a row with this problem, and with only the ids of the message, so that it can still be answered. */
    Row<M> reject(InvalidInputException problem);

    /** Wraps a row that needs no decoding, such as one from a file. */
    static <M extends Message> Undecoded<M> of(Row<M> row) {
        return new Undecoded<>() {
            @Override
            public Footprint footprint() {
                long size = row.value().getSerializedSize();
                return new Footprint(size, size, 0, 0, 0, 0);
            }

            @Override
            public Row<M> decode() {
                return row;
            }

            @Override
            public Row<M> reject(InvalidInputException problem) {
                return row.withProblem(problem);
            }
        };
    }
}
