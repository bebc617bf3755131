package dev.venire.llm.errors;

import dev.venire.llm.call.FaultDetail;
import dev.venire.llm.call.RequestFeature;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads from an error's message which features of the request the provider says that it does not support. */
final class UnsupportedFeatureReader {
    /** llama.cpp quotes a part of the chat template before it gives the template's own error. */
    private static final int WORDS_LENGTH = 600;

    private static final String UNSUPPORTED_WORDS = "not (currently )?(support|permitted|allowed|enabled|available)"
            + "|n't support|unsupported|unavailable|unrecognized|unknown (parameter|name|field|variant)"
            + "|extra_forbidden|deprecated|may only be|only .{1,30} (allowed|supported)";

    /** A number that is merely out of range is a mistake for the user to mend, and is not worked around. */
    private static final Pattern OUT_OF_RANGE = Pattern.compile("between -?\\d[\\d.]* and \\d");

    private static final Pattern UNSUPPORTED = Pattern.compile(UNSUPPORTED_WORDS);

    /** Where a field has only a few values, a server that lacks ours may call it invalid, or list its own. */
    private static final Pattern UNSUPPORTED_CHOICE = Pattern.compile(UNSUPPORTED_WORDS
            + "|\\binvalid\\b|validation error|should be '|must be (one of|either|['\"`])|must alternate"
            + "|not configured|no endpoints found");

    /** llama-cpp-python answers a request that it cannot parse with a 500, as do servers whose chat template fails. */
    private static final Pattern REJECTION_AS_500 =
            Pattern.compile("^\\d+ validation errors?\\b|system role (is )?not supported"
                    + "|roles must alternate|only user and assistant roles");

    private UnsupportedFeatureReader() {}

    static Optional<FaultDetail> read(ErrorResponse error) {
        String words = error.messageStart(WORDS_LENGTH);
        if (OUT_OF_RANGE.matcher(words).find()) {
            return Optional.empty();
        }
        List<RequestFeature> features = Arrays.stream(RequestFeature.values())
                .filter(feature -> feature.isMentionedIn(words)
                        && refusalOf(feature).matcher(words).find())
                .toList();
        return features.isEmpty() ? Optional.empty() : Optional.of(new FaultDetail.Unsupported(features));
    }

    /** Whether a 500 rejects the request, so that sending it again unchanged cannot help. */
    static boolean isRejectionAs500(ErrorResponse error) {
        return error.status() == 500
                && REJECTION_AS_500.matcher(error.messageStart(WORDS_LENGTH)).find();
    }

    private static Pattern refusalOf(RequestFeature feature) {
        return switch (feature) {
            case TEMPERATURE, OUTPUT_CAP_FIELD, CACHE_MARKS -> UNSUPPORTED;
            case JSON_SCHEMA, JSON_MODE, SYSTEM_MESSAGE, EFFORT_LEVEL, REASONING -> UNSUPPORTED_CHOICE;
        };
    }
}
