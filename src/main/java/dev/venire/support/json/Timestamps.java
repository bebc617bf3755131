package dev.venire.support.json;

import com.google.protobuf.Timestamp;
import dev.venire.support.input.InvalidInputException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;

/** Protobuf's timestamps, as instants and as RFC 3339 text. */
public final class Timestamps {
    private static final Instant FIRST = Instant.parse("0001-01-01T00:00:00Z");
    private static final Instant LAST = Instant.parse("9999-12-31T23:59:59Z");

    private Timestamps() {}

    public static Timestamp of(Instant instant) {
        return Timestamp.newBuilder()
                .setSeconds(instant.getEpochSecond())
                .setNanos(instant.getNano())
                .build();
    }

    public static Instant instantOf(Timestamp time) {
        if (time.getSeconds() < FIRST.getEpochSecond() || time.getSeconds() > LAST.getEpochSecond()) {
            throw new InvalidInputException("", "must be a time in the years 1 to 9999");
        }
        return Instant.ofEpochSecond(time.getSeconds(), time.getNanos());
    }

    /** A space is taken for a plus sign, which is what a query string makes of one. */
    static Timestamp parse(String text) {
        try {
            return of(OffsetDateTime.parse(text.replaceFirst(" (?=\\d\\d:\\d\\d$)", "+"))
                    .toInstant());
        } catch (DateTimeException e) {
            throw new InvalidInputException(
                    "", "expected a time such as 2026-01-31T12:00:00Z, but found " + InvalidInputException.quote(text));
        }
    }
}
