package dev.venire.store.database;

import com.google.common.base.Splitter;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Parser;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.Limits;
import io.netty.buffer.Unpooled;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Converts values to and from their column types. */
public final class Columns {
    private Columns() {}

    /**
     * Escapes NUL, which PostgreSQL's text cannot hold, and shortens the value to fit an index. A valid id is never
     * shortened.
     */
    public static String text(String value) {
        return Excerpt.of(value, Limits.MAX_ID_LENGTH).replace("\\", "\\\\").replace("\0", "\\0");
    }

    /** Undoes the escaping of {@link #text}. */
    public static String decodeText(String text) {
        return Splitter.on("\\\\")
                .splitToStream(text)
                .map(part -> part.replace("\\0", "\0"))
                .collect(Collectors.joining("\\"));
    }

    public static <T> String[] texts(List<T> rows, Function<T, String> column) {
        return rows.stream().map(column).toArray(String[]::new);
    }

    public static <T> Integer[] integers(List<T> rows, Function<T, @Nullable Integer> column) {
        return rows.stream().map(column).toArray(Integer[]::new);
    }

    public static <T> Buffer[] bytes(List<T> rows, Function<T, byte[]> column) {
        return rows.stream().map(column).map(Columns::wrap).toArray(Buffer[]::new);
    }

    public static <M> M parse(Parser<M> parser, byte[] bytes) {
        try {
            return parser.parseFrom(bytes);
        } catch (InvalidProtocolBufferException e) {
            throw new IllegalStateException("the database holds a damaged message", e);
        }
    }

    // Buffer.buffer(ByteBuf) is deprecated, but it is the only public factory that does not copy.
    @SuppressWarnings("deprecation")
    private static Buffer wrap(byte[] bytes) {
        return Buffer.buffer(Unpooled.wrappedBuffer(bytes));
    }
}
