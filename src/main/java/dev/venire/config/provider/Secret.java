package dev.venire.config.provider;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.venire.support.input.InvalidInputException;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A key or a password. It is no record, so that printing it shows nothing. */
public final class Secret {
    private final String text;

    public Secret(String text) {
        this.text = text;
    }

    public static Optional<Secret> keyOf(ProviderSettings provider, Map<String, String> environment) {
        String variable = provider.apiKeyEnv();
        if (variable == null) {
            return Optional.empty();
        }
        String key = environment.getOrDefault(variable, "").strip();
        if (key.isEmpty() || !fitsInHeader(key)) {
            // A key pasted in place of a name can look like one, but it will not be all capitals.
            throw new InvalidInputException(
                    "providers." + provider.name() + ".api-key-env",
                    "the variable " + (variable.matches("[A-Z0-9_]+") ? variable : "that it names")
                            + (key.isEmpty() ? " is not set" : " holds characters that a key cannot have"));
        }
        return Optional.of(new Secret(key));
    }

    /** The keys in a variable, which has commas between them. */
    public static List<Secret> keysIn(String variable, Map<String, String> environment) {
        List<String> keys =
                Splitter.on(',').trimResults().omitEmptyStrings().splitToList(environment.getOrDefault(variable, ""));
        if (!keys.stream().allMatch(Secret::fitsInHeader)) {
            throw new InvalidInputException(variable, "holds characters that a key cannot have");
        }
        return keys.stream().map(Secret::new).toList();
    }

    public String reveal() {
        return text;
    }

    private static boolean fitsInHeader(String key) {
        return CharMatcher.inRange(' ', '~').matchesAllOf(key);
    }
}
