package dev.venire.rubric.template;

/** A piece of a text, from {@code start} to {@code end}, that a chat template may have given a meaning. */
record Marker(Kind kind, int start, int end) {
    enum Kind {
        THINKING_START,
        THINKING_END,

        CALL_START,
        CALL_END,
        /** The start of a call that has no closing tag, and so lasts until its turn ends. */
        LAST_CALL_START,
        /** A closing tag that is also common in XML, and so means nothing outside a call. */
        FUNCTION_END,

        RESULT_START,
        RESULT_END,

        ASSISTANT_TURN,
        /** The header of a user's or a system's turn. */
        USER_TURN,
        TOOL_TURN,
        /** The end of a user's turn, which also starts the assistant's. */
        USER_TURN_END,

        /** What is left of the three headers when special tokens are stripped: the name of a role, and a line break. */
        BARE_ASSISTANT_TURN,
        BARE_USER_TURN,
        BARE_TOOL_TURN,

        /** The headers of harmony's messages. Each message lasts until the next header. */
        ANALYSIS_MESSAGE,
        FINAL_MESSAGE,
        CALL_MESSAGE,
        RESULT_MESSAGE
    }

    String in(String text) {
        return text.substring(start, end);
    }
}
