package dev.venire.offline.rows;

import com.google.common.base.CharMatcher;
import dev.venire.support.input.Excerpt;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Normalizes a column header or an object key to snake case. {@code Task ID}, {@code task-id} and {@code taskId} all
 * become {@code task_id}.
 */
public final class KeyNames {
    private static final Pattern CAMEL_CASE_BOUNDARY = Pattern.compile("(?<=\\p{Ll})(?=\\p{Lu})");
    private static final CharMatcher SEPARATOR = CharMatcher.whitespace().or(CharMatcher.anyOf("_-\u200B"));

    private KeyNames() {}

    public static String normalize(String key) {
        return SEPARATOR
                .trimAndCollapseFrom(
                        CAMEL_CASE_BOUNDARY.matcher(Excerpt.of(key, 200)).replaceAll("_"), '_')
                .toLowerCase(Locale.ROOT);
    }
}
