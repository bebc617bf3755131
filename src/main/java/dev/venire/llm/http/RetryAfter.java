package dev.venire.llm.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.primitives.Doubles;
import io.vertx.core.MultiMap;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads how long a provider asks us to wait before retrying. Providers put this in various headers or in the error
 * body, and if these disagree, the longest wait is used.
 */
public final class RetryAfter {
    private static final double MAX_SECONDS = 86_400;

    private RetryAfter() {}

    public static Duration of(MultiMap headers, JsonNode error, Instant now) {
        double seconds = Math.max(parseNumber(headers.get("retry-after-ms")) / 1000, retryAfterSeconds(headers, now));
        for (String delay : error.findValuesAsText("retryDelay")) {
            seconds = Math.max(seconds, parseNumber(delay.replace("s", "")));
        }
        if (seconds == 0 && "0".equals(headers.get("x-ratelimit-remaining"))) {
            // OpenRouter's own rate limit is used up. It gives the reset time in epoch milliseconds.
            seconds = (parseNumber(headers.get("x-ratelimit-reset")) - now.toEpochMilli()) / 1000;
        }
        return Duration.ofMillis((long) Math.ceil(Doubles.constrainToRange(seconds, 0, MAX_SECONDS) * 1000));
    }

    /**
     * Reads the standard {@code Retry-After} header, which holds seconds or a date. A date is compared with the
     * provider's clock if the response has a {@code Date} header, and otherwise with ours.
     */
    private static double retryAfterSeconds(MultiMap headers, Instant now) {
        String value = headers.get("retry-after");
        return parseDate(value)
                .map(until -> Duration.between(parseDate(headers.get("date")).orElse(now), until)
                                .toMillis()
                        / 1000.0)
                .orElseGet(() -> parseNumber(value));
    }

    private static Optional<Instant> parseDate(@Nullable String text) {
        try {
            return Optional.ofNullable(text)
                    .map(date -> DateTimeFormatter.RFC_1123_DATE_TIME.parse(date, Instant::from));
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }

    private static double parseNumber(@Nullable String text) {
        Double number = text == null ? null : Doubles.tryParse(text.strip());
        return number == null || number.isNaN() ? 0 : number;
    }
}
