package dev.venire.rubric.template;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Collects the pieces of a text, in order, into its thinking, its output and its reply. */
final class TextParts {
    private static final Pattern OUTPUT_TAGS = Pattern.compile("(?is)<output>(.*)</output>");

    private final StringBuilder thinking = new StringBuilder();
    private final StringBuilder output = new StringBuilder();
    private final StringBuilder reply = new StringBuilder();

    /** Where the assistant's current turn starts in the output. */
    private int turnStart;

    /** Where the last piece that is not the assistant's own words ends in the output. */
    private int shownEnd;

    /** Whether the reply is from an earlier turn. It stands until the assistant writes something in the new one. */
    private boolean replyIsOld;

    private boolean endsInToolCall;
    private boolean hasThinking;
    private boolean turnHasThinking;

    boolean endsInToolCall() {
        return endsInToolCall;
    }

    boolean turnHasThinking() {
        return turnHasThinking;
    }

    void addThinking(String piece) {
        if (!piece.isBlank()) {
            dropOldReply();
        }
        thinking.append('\n').append(piece);
        hasThinking = true;
        turnHasThinking = true;
    }

    /** Adds the assistant's own words. */
    void addReply(String piece) {
        String withoutEndTokens = EndTokens.stripAny(piece);
        if (!withoutEndTokens.isBlank()) {
            dropOldReply();
            endsInToolCall = false;
        }
        output.append(output.isEmpty() ? piece.stripLeading() : piece);
        reply.append(withoutEndTokens);
    }

    /** Adds what only judges see: a tool call, a result, another speaker's turn, or a marker of one of them. */
    void addShown(String piece) {
        output.append(piece);
        shownEnd = output.length();
    }

    /** Adds the header of an assistant's turn, which judges need only to tell it from what came before. */
    void addAssistantHeader(String header) {
        if (!output.isEmpty()) {
            output.append(header);
        }
        startTurn();
    }

    void startTurn() {
        turnStart = output.length();
        replyIsOld = true;
        turnHasThinking = false;
    }

    void startCall() {
        dropOldReply();
        // The line break keeps the words on both sides of a call from joining into an answer.
        reply.append('\n');
        endsInToolCall = true;
    }

    /** Notes that a tool was used. Words that no marked call follows were then a call or a result themselves. */
    void noteToolUse() {
        if (!endsInToolCall) {
            reply.setLength(0);
            endsInToolCall = true;
        }
    }

    /** Makes thinking of what the assistant has written in this turn, but not of calls made after its thinking. */
    void moveTurnToThinking() {
        addThinking(takeBack(turnHasThinking ? Math.max(turnStart, shownEnd) : turnStart));
    }

    /** Ends a turn whose thinking never closed. It has no reply, and its last words count as thinking instead. */
    void abandonTurn() {
        thinking.insert(0, takeBack(Math.max(turnStart, shownEnd)) + "\n");
    }

    /** Empties the builders as it goes, and shares equal texts, since each is a whole copy of a long submission. */
    AssistantText build() {
        String thought = take(thinking).strip();
        String shown = unwrapped(EndTokens.stripKnown(take(output)));
        String checked = unwrapped(take(reply));
        return new AssistantText(thought, shown, checked.equals(shown) ? shown : checked, endsInToolCall);
    }

    private static String take(StringBuilder builder) {
        String text = builder.toString();
        builder.setLength(0);
        builder.trimToSize();
        return text;
    }

    /** Removes the end of the output and returns it. This turn's reply goes with it. */
    private String takeBack(int start) {
        String taken = output.substring(start);
        output.setLength(start);
        shownEnd = Math.min(shownEnd, start);
        if (!replyIsOld) {
            reply.setLength(0);
            endsInToolCall = false;
        }
        return taken;
    }

    private void dropOldReply() {
        if (replyIsOld) {
            reply.setLength(0);
            replyIsOld = false;
            endsInToolCall = false;
        }
    }

    private String unwrapped(String text) {
        String stripped = text.strip();
        Matcher tagged = OUTPUT_TAGS.matcher(stripped);
        return hasThinking && tagged.matches() ? tagged.group(1).strip() : stripped;
    }
}
