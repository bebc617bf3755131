package dev.venire.config.server;

import static java.util.Objects.requireNonNullElse;

import dev.venire.config.reader.Setting;
import java.net.URI;

/** Reads the setting {@code redis}, into a URL that Vert.x's client understands as its author meant it. */
public final class RedisUrl {
    private RedisUrl() {}

    public static URI read(Setting setting) {
        URI url = setting.url("redis", "rediss");
        if (url.getHost() == null) {
            throw setting.invalid("needs a host without an underscore, and %40 for an @ in the password");
        } else if (!requireNonNullElse(url.getRawPath(), "").matches("(/\\d{0,9})?") || url.getRawQuery() != null) {
            throw setting.invalid("may end only in a database's number, as in redis://host:6379/1");
        }
        // Vert.x would read a plus in a password as a space.
        return URI.create(url.toString().replace("+", "%2B"));
    }
}
