package dev.venire.support.json;

import com.google.protobuf.Timestamp;
import dev.venire.support.input.InvalidInputException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;

/**
 * Converts protobuf timestamps to and from {@code java.time}, which parses and prints their RFC 3339 text. The
 * {@code Timestamps} class of protobuf-java-util is not used: it reads 31 February as 3 March, which fails
 * {@code ProtoJsonTest.anImpossibleTimeIsAnError}, and it takes six times as long to print.
 */
public final class Timestamps {
    private static final Instant MIN_TIME = Instant.parse("0001-01-01T00:00:00Z");
    private static final Instant MAX_TIME = Instant.parse("9999-12-31T23:59:59Z");

    private Timestamps() {}

    public static Timestamp of(Instant instant) {
        return Timestamp.newBuilder()
                .setSeconds(instant.getEpochSecond())
                .setNanos(instant.getNano())
                .build();
    }

    public static Instant instantOf(Timestamp time) {
        if (time.getSeconds() < MIN_TIME.getEpochSecond() || time.getSeconds() > MAX_TIME.getEpochSecond()) {
            throw new InvalidInputException("", "must be a time in the years 1 to 9999");
        }
        return Instant.ofEpochSecond(time.getSeconds(), time.getNanos());
    }

    /** Parses RFC 3339 text. A space before the offset is read as a plus sign, which a query string turns into one. */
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
