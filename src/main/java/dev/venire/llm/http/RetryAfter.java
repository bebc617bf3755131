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

/** The wait that a provider asks for, in any of the places where providers say so. Where they differ, the longest. */
public final class RetryAfter {
    private static final double MAX_SECONDS = 86_400;

    private RetryAfter() {}

    public static Duration of(MultiMap headers, JsonNode error, Instant now) {
        double seconds = Math.max(number(headers.get("retry-after-ms")) / 1000, standard(headers, now));
        for (String delay : error.findValuesAsText("retryDelay")) {
            seconds = Math.max(seconds, number(delay.replace("s", "")));
        }
        if (seconds == 0 && "0".equals(headers.get("x-ratelimit-remaining"))) {
            // OpenRouter's own limit, whose reset is in epoch milliseconds.
            seconds = (number(headers.get("x-ratelimit-reset")) - now.toEpochMilli()) / 1000;
        }
        return Duration.ofMillis((long) Math.ceil(Doubles.constrainToRange(seconds, 0, MAX_SECONDS) * 1000));
    }

    /** Seconds or a date. A date is read against the provider's own clock where it gives one. */
    private static double standard(MultiMap headers, Instant now) {
        String value = headers.get("retry-after");
        return date(value)
                .map(until -> Duration.between(date(headers.get("date")).orElse(now), until)
                                .toMillis()
                        / 1000.0)
                .orElseGet(() -> number(value));
    }

    private static Optional<Instant> date(@Nullable String text) {
        try {
            return Optional.ofNullable(text)
                    .map(date -> DateTimeFormatter.RFC_1123_DATE_TIME.parse(date, Instant::from));
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }

    private static double number(@Nullable String text) {
        Double number = text == null ? null : Doubles.tryParse(text.strip());
        return number == null || number.isNaN() ? 0 : number;
    }
}
