package dev.venire.store.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.primitives.Longs;
import dev.venire.support.input.InvalidInputException;
import java.util.Base64;
import java.util.List;
import java.util.function.ToLongFunction;

/** Page sizes and page tokens. A token encodes the key of the last row of the previous page. */
public final class Paging {
    /** Half of the default message limit of gRPC clients. */
    private static final long MAX_BYTES = 2 << 20;

    public static final int MAX_ROWS = 1_000;

    private static final int DEFAULT_ROWS = 100;

    private Paging() {}

    public static int size(int requested) {
        if (requested < 0) {
            throw new InvalidInputException("page_size", "may not be negative");
        }
        return requested == 0 ? DEFAULT_ROWS : Math.min(requested, MAX_ROWS);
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

    public static long numericKey(String token, long firstPageKey) {
        Long number = token.isEmpty() ? Long.valueOf(firstPageKey) : Longs.tryParse(key(token));
        if (number == null) {
            throw invalid();
        }
        return number;
    }

    /** The leading rows that fit on a page, by count and by bytes. The first row is always included. */
    public static <T> List<T> trimToPage(List<T> rows, int size, ToLongFunction<T> bytes) {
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
