package dev.venire.llm.call;

import java.util.regex.Pattern;

/**
 * A part of a request that some providers do not support, and that a call can do without. If an error mentions several,
 * they are given up in this order.
 */
public enum RequestFeature {
    TEMPERATURE("temperature"),
    /** The configured one of the two names for the limit on output tokens. Without it, the other is used. */
    OUTPUT_CAP_FIELD("max_(completion_)?tokens"),
    /** Without it, the API's JSON mode is used if there is one. The prompt describes the reply in any case. */
    JSON_SCHEMA(Names.REPLY_FORMAT),
    JSON_MODE(Names.REPLY_FORMAT),
    /** Without it, the instructions start the user's message. */
    SYSTEM_MESSAGE("system\\W*(role|message|prompt|instruction)|support\\W+system|developer\\W+instruction"
            + "|roles\\W+must\\W+alternate|user\\W+and\\W+assistant\\W+roles"),
    CACHE_MARKS("cache_control|prompt\\W+caching"),
    /** An effort below {@code low} or above {@code high}. Without it, the nearer of those two is sent. */
    EFFORT_LEVEL(Names.REASONING),
    REASONING(Names.REASONING);

    private static final class Names {
        /** OpenRouter does not say which of the "requested parameters" its backends lack. It is usually this one. */
        static final String REPLY_FORMAT = "response(_|\\W*)(format|schema|json_?schema|mime)|json_(schema|object)"
                + "|json\\W+(mode|schema)|output_config\\.format|structured(_|\\W+)output|requested\\W+parameters";

        static final String REASONING = "reasoning|thinking|effort";
    }

    private final Pattern names;

    RequestFeature(String names) {
        this.names = Pattern.compile(names, Pattern.CASE_INSENSITIVE);
    }

    /** Whether a text holds any of the words by which providers' errors refer to this feature. */
    public boolean isMentionedIn(String text) {
        return names.matcher(text).find();
    }
}
