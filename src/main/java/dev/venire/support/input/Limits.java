package dev.venire.support.input;

import dev.venire.v1.InvalidReason;

/** The documented limits on the size of input. */
public final class Limits {
    public static final int MAX_MESSAGE_BYTES = 16 * 1024 * 1024;
    public static final int MAX_CRITERIA = 1_000;
    public static final int MAX_GROUP_SUBMISSIONS = 4_096;
    public static final int MAX_NESTING = 100;
    /**
     * Protobuf's parsers stop at 100 nested messages, and one level of metadata takes three. A trace with deeper
     * metadata could not be read back.
     */
    public static final int MAX_METADATA_NESTING = 30;
    /** Bounds memory use: a value can take two bytes in a message, and twenty times that once it is parsed. */
    public static final int MAX_JSON_TOKENS = 500_000;

    public static final int MAX_REFERENCES = 100;
    public static final int MAX_REFERENCE_ANSWERS = 1_000;
    /** No valid list in the schema is this long, so a reader can stop here, before the items fill its memory. */
    public static final int MAX_LIST_ITEMS = 10_000;
    /** Ids are repeated in every result and error, so they are kept short. */
    public static final int MAX_ID_LENGTH = 512;

    public static final String MESSAGE_TOO_LARGE = "is larger than the limit of 16 MiB";
    public static final String METADATA_TOO_DEEP =
            "is nested deeper than metadata's limit of " + MAX_METADATA_NESTING + " levels";

    /** A model may put any number in a tool call. Python reads and writes at most 4,300 digits. */
    public static final int MAX_JSON_DIGITS = 5_000;

    private Limits() {}

    public static InvalidInputException exceeded(String field, String problem) {
        return new InvalidInputException(field, problem, InvalidReason.OVER_LIMIT);
    }

    public static void checkCount(String field, int count, int limit) {
        if (count > limit) {
            throw exceeded(field, "has " + count + " items, and the limit is " + limit);
        }
    }

    public static String checkId(String field, String id) {
        if (id.length() > MAX_ID_LENGTH) {
            throw new InvalidInputException(field, "is longer than the limit of " + MAX_ID_LENGTH + " characters");
        }
        return id;
    }
}
