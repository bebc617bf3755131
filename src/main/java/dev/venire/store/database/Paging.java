package dev.venire.store.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.primitives.Longs;
import dev.venire.support.input.InvalidInputException;
import java.util.Base64;
import java.util.List;
import java.util.function.ToLongFunction;

/** The size and the token of a page. A token is the key of the last row before it. */
public final class Paging {
    /** Half of what gRPC clients take by default. */
    private static final long MAX_BYTES = 2 << 20;

    public static final int MAX_ROWS = 1_000;

    private Paging() {}

    public static int size(int wanted) {
        if (wanted < 0) {
            throw new InvalidInputException("page_size", "may not be negative");
        }
        return wanted == 0 ? 100 : Math.min(wanted, MAX_ROWS);
    }

    public static String token(Object key) {
        return Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(key.toString().getBytes(UTF_8));
    }

    public static String key(String token) {
        try {
            return new String(Base64.getUrlDecoder().decode(token), UTF_8);
        } catch (IllegalArgumentException e) {
            throw invalid();
        }
    }

    public static long number(String token, long ofFirstPage) {
        Long number = token.isEmpty() ? Long.valueOf(ofFirstPage) : Longs.tryParse(key(token));
        if (number == null) {
            throw invalid();
        }
        return number;
    }

    /** The first rows that fit on a page, and never none. */
    public static <T> List<T> fitting(List<T> rows, int size, ToLongFunction<T> bytes) {
        int count = 0;
        long total = 0;
        while (count < Math.min(size, rows.size())) {
            total += bytes.applyAsLong(rows.get(count));
            if (count > 0 && total > MAX_BYTES) {
                break;
            }
            count++;
        }
        return rows.subList(0, count);
    }

    private static InvalidInputException invalid() {
        return new InvalidInputException("page_token", "is not the next_page_token of this list");
    }
}
