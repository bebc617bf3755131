package dev.venire.config.provider;

import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;

/** The concurrency and rate limits of a provider, or of one model at it. A rate of 0 means no limit. */
public record RateLimits(int maxConcurrency, int requestsPerMinute, int tokensPerMinute) {
    public static final RateLimits UNLIMITED = new RateLimits(Integer.MAX_VALUE, 0, 0);

    static RateLimits read(Section section, int defaultMaxConcurrency) {
        return new RateLimits(
                section.get("max-concurrency").map(Setting::positiveInteger).orElse(defaultMaxConcurrency),
                section.get("requests-per-minute").map(Setting::positiveInteger).orElse(0),
                section.get("tokens-per-minute").map(Setting::positiveInteger).orElse(0));
    }

    public boolean isUnlimited() {
        return equals(UNLIMITED);
    }
}
