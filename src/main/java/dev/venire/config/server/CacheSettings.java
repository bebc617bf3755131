package dev.venire.config.server;

import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import java.time.Duration;

/** The settings of the vote cache: how long a vote is kept, and how much memory the in-process cache may use. */
public record CacheSettings(Duration ttl, long maxBytes) {
    public static CacheSettings read(Section section) {
        return new CacheSettings(
                section.get("ttl").map(Setting::positiveDuration).orElse(Duration.ofDays(7)),
                section.get("max-megabytes")
                        .map(setting -> (long) setting.positiveInteger() << 20)
                        .orElse(Math.min(256L << 20, Runtime.getRuntime().maxMemory() / 8)));
    }
}
