package dev.venire.app.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Splitter;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import com.google.common.io.BaseEncoding;
import dev.venire.config.provider.Secret;
import dev.venire.support.auth.Caller;
import java.security.MessageDigest;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The keys that callers may use. Only their hashes are kept, and compared in a time that depends on none of them. */
public final class ApiKeys {
    public static final String VARIABLE = "VENIRE_API_KEYS";

    private static final int OWNER_DIGITS = 16;

    private final List<HashCode> hashes;

    public ApiKeys(Map<String, String> environment) {
        hashes = Secret.keysIn(VARIABLE, environment).stream()
                .map(key -> hash(key.reveal()))
                .toList();
    }

    public boolean isEmpty() {
        return hashes.isEmpty();
    }

    /** Who sent this Authorization header, if they may call. */
    Optional<Caller> callerOf(@Nullable String authorization) {
        if (isEmpty()) {
            return Optional.of(Caller.ANONYMOUS);
        }
        HashCode offered = hash(keyIn(requireNonNullElse(authorization, "")));
        boolean known = false;
        for (HashCode hash : hashes) {
            known |= MessageDigest.isEqual(hash.asBytes(), offered.asBytes());
        }
        return known ? Optional.of(new Caller(offered.toString().substring(0, OWNER_DIGITS), "")) : Optional.empty();
    }

    /** A Bearer token, or the password of HTTP Basic. It is empty, which no key is, when there is neither. */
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
