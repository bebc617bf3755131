package dev.venire.config.reader;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.venire.support.input.InvalidInputException;
import java.util.List;
import java.util.Map;

/** An API key or a password. It is not a record, so that {@code toString()} does not reveal it. */
public final class Secret {
    private final String text;

    public Secret(String text) {
        this.text = text;
    }

    /** Reads comma-separated API keys from an environment variable. */
    public static List<Secret> listFromEnvironment(String variable, Map<String, String> environment) {
        List<String> keys =
                Splitter.on(',').trimResults().omitEmptyStrings().splitToList(environment.getOrDefault(variable, ""));
        if (!keys.stream().allMatch(Secret::fitsInHeader)) {
            throw new InvalidInputException(variable, "contains characters that are not allowed in a key");
        }
        return keys.stream().map(Secret::new).toList();
    }

    public String reveal() {
        return text;
    }

    /** Whether a key is printable ASCII, and so can be sent in an HTTP header. */
    public static boolean fitsInHeader(String key) {
        return CharMatcher.inRange(' ', '~').matchesAllOf(key);
    }
}
