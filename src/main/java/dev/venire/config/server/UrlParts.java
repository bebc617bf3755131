package dev.venire.config.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Splitter;
import dev.venire.config.reader.Setting;
import dev.venire.support.input.UnknownNames;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads the parts that the URLs of both stores have. */
final class UrlParts {
    private UrlParts() {}

    /** Reads a raw query, in which only the known parameters may appear. */
    static Map<String, String> parameters(Setting setting, @Nullable String query, List<String> known) {
        Map<String, String> parameters = new HashMap<>();
        for (String pair : Splitter.on('&').omitEmptyStrings().split(requireNonNullElse(query, ""))) {
            List<String> parts = Splitter.on('=').limit(2).splitToList(pair);
            if (!known.contains(parts.get(0)) || parts.size() < 2) {
                throw setting.invalid(UnknownNames.message("parameter", parts.get(0), known));
            }
            parameters.put(parts.get(0), decode(setting, parts.get(1)));
        }
        return parameters;
    }

    /** Decodes percent escapes. A plus sign is kept, where {@link URLDecoder} alone would make it a space. */
    static String decode(Setting setting, String part) {
        try {
            return URLDecoder.decode(part.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException e) {
            throw setting.invalid("has a % that begins no escape; write it as %25");
        }
    }
}
