package dev.venire.config.provider;

import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import dev.venire.v1.Usage;
import java.util.Optional;
import java.util.stream.Stream;

/** A model's prices, in US dollars per million tokens. */
public record Price(double input, double output, double cachedInput, double cacheWrite) {
    /** What Anthropic charges to cache a prefix for five minutes, as a multiple of the input price. */
    private static final double DEFAULT_CACHE_WRITE_FACTOR = 1.25;

    /** What Anthropic charges to cache a prefix for an hour, as a multiple of the input price. */
    private static final double HOUR_CACHE_WRITE_FACTOR = 2;

    /** What it costs, beyond {@link #costOf}, that this many of the cache writes last an hour. */
    public double surchargeForHourWrites(int tokens) {
        return tokens * Math.max(0, input * HOUR_CACHE_WRITE_FACTOR - cacheWrite) / 1e6;
    }

    public boolean isFree() {
        return input + output + cachedInput + cacheWrite == 0;
    }

    public double costOf(Usage usage) {
        int uncached = usage.getInputTokens() - usage.getCachedInputTokens() - usage.getCacheWriteTokens();
        double microDollars = Math.max(0, uncached) * input
                + usage.getCachedInputTokens() * cachedInput
                + usage.getCacheWriteTokens() * cacheWrite
                + usage.getOutputTokens() * output;
        return microDollars / 1e6;
    }

    static Optional<Price> read(Section section) {
        Optional<Double> input = section.get("input").map(Setting::nonNegativeNumber);
        Optional<Double> output = section.get("output").map(Setting::nonNegativeNumber);
        Optional<Double> cachedInput = section.get("cached-input").map(Setting::nonNegativeNumber);
        Optional<Double> cacheWrite = section.get("cache-write").map(Setting::nonNegativeNumber);
        if (Stream.of(input, output, cachedInput, cacheWrite).allMatch(Optional::isEmpty)) {
            return Optional.empty();
        }
        double inputPrice = input.orElseThrow(() -> section.missing("input"));
        return Optional.of(new Price(
                inputPrice,
                output.orElseThrow(() -> section.missing("output")),
                cachedInput.orElse(inputPrice),
                cacheWrite.orElse(inputPrice * DEFAULT_CACHE_WRITE_FACTOR)));
    }
}
