package dev.venire.offline.rows;

import com.google.common.base.CharMatcher;
import dev.venire.support.input.Excerpt;
import java.util.Locale;
import java.util.regex.Pattern;

/** The one spelling of a header or key: {@code Task ID}, {@code task-id} and {@code taskId} are all {@code task_id}. */
public final class KeyNames {
    private static final Pattern HUMP = Pattern.compile("(?<=\\p{Ll})(?=\\p{Lu})");
    private static final CharMatcher GAP = CharMatcher.whitespace().or(CharMatcher.anyOf("_-\u200B"));

    private KeyNames() {}

    public static String of(String written) {
        return GAP.trimAndCollapseFrom(HUMP.matcher(Excerpt.of(written, 200)).replaceAll("_"), '_')
                .toLowerCase(Locale.ROOT);
    }
}
