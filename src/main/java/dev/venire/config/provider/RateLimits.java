package dev.venire.config.provider;

import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;

/** How hard a provider, or one model at it, may be driven. A rate of 0 is no limit. */
public record RateLimits(int maxConcurrency, int requestsPerMinute, int tokensPerMinute) {
    static final RateLimits NONE = new RateLimits(Integer.MAX_VALUE, 0, 0);

    static RateLimits read(Section section, int usualConcurrency) {
        return new RateLimits(
                section.get("max-concurrency").map(Setting::count).orElse(usualConcurrency),
                section.get("requests-per-minute").map(Setting::count).orElse(0),
                section.get("tokens-per-minute").map(Setting::count).orElse(0));
    }

    public boolean isNone() {
        return equals(NONE);
    }
}
