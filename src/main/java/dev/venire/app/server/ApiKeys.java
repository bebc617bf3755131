package dev.venire.app.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Splitter;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import com.google.common.io.BaseEncoding;
import dev.venire.config.reader.Secret;
import dev.venire.support.auth.Caller;
import java.security.MessageDigest;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The API keys that callers may use. Only their hashes are kept, and they are compared in constant time. */
final class ApiKeys {
    static final String VARIABLE = "VENIRE_API_KEYS";

    private static final int OWNER_DIGITS = 16;

    private final List<HashCode> hashes;

    ApiKeys(Map<String, String> environment) {
        hashes = Secret.listFromEnvironment(VARIABLE, environment).stream()
                .map(key -> hash(key.reveal()))
                .toList();
    }

    boolean isEmpty() {
        return hashes.isEmpty();
    }

    /** Returns the caller who sent this Authorization header, or nothing if its key is not valid. */
    Optional<Caller> authenticate(@Nullable String authorization) {
        if (isEmpty()) {
            return Optional.of(Caller.ANONYMOUS);
        }
        HashCode offered = hash(keyIn(requireNonNullElse(authorization, "")));
        boolean known = false;
        for (HashCode hash : hashes) {
            known |= MessageDigest.isEqual(hash.asBytes(), offered.asBytes());
        }
        return known ? Optional.of(new Caller(offered.toString().substring(0, OWNER_DIGITS))) : Optional.empty();
    }

    /** The Bearer token or the HTTP Basic password. If there is neither, it is empty, which matches no key. */
    private static String keyIn(String authorization) {
        List<String> parts = Splitter.on(' ').trimResults().limit(2).splitToList(authorization.strip());
        if (parts.size() == 2 && parts.get(0).equalsIgnoreCase("bearer")) {
            return parts.get(1);
        }
        if (parts.size() == 2
                && parts.get(0).equalsIgnoreCase("basic")
                && BaseEncoding.base64().canDecode(parts.get(1))) {
            String credentials = new String(BaseEncoding.base64().decode(parts.get(1)), UTF_8);
            return credentials.contains(":") ? credentials.substring(credentials.indexOf(':') + 1) : "";
        }
        return "";
    }

    private static HashCode hash(String key) {
        return Hashing.sha256().hashString(key, UTF_8);
    }
}
