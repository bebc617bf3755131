package dev.venire.config.server;

import static java.util.Objects.requireNonNullElse;

import dev.venire.config.reader.Setting;
import java.net.URI;

/** Reads the {@code redis} setting. It rejects or escapes whatever the Vert.x Redis client would misread. */
public final class RedisUrl {
    private RedisUrl() {}

    public static URI read(Setting setting) {
        URI url = setting.url("redis", "rediss");
        if (url.getHost() == null) {
            throw setting.invalid("needs a host name without an underscore; write any @ in the password as %40");
        } else if (!requireNonNullElse(url.getRawPath(), "").matches("(/\\d{0,9})?") || url.getRawQuery() != null) {
            throw setting.invalid("may have only a database number after the host, as in redis://host:6379/1");
        }
        // Vert.x would read a plus in a password as a space.
        return URI.create(url.toString().replace("+", "%2B"));
    }
}
