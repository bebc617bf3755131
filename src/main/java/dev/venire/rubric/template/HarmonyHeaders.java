package dev.venire.rubric.template;

import static java.util.Objects.requireNonNullElse;

import dev.venire.rubric.template.Marker.Kind;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the headers of harmony, the format of gpt-oss. A header names an author, a channel and perhaps a recipient:
 * {@code <|start|>assistant<|channel|>commentary to=functions.search<|message|>}. Without its special tokens, the names
 * run together: {@code assistantcommentary to=functions.search}. A response's first header has no author, because the
 * prompt ends with it.
 */
final class HarmonyHeaders {
    private static final String CHANNEL = "(?<channel>analysis|commentary|final)";
    private static final String RECIPIENT = " to=[\\w.-]{1,100}+";

    private static final Pattern WITH_TOKENS =
            Pattern.compile("(?:<\\|start\\|>(?<author>[\\w.-]{1,100}+))?(?:" + RECIPIENT
                    + ")?(?:<\\|channel\\|>" + CHANNEL + "(?:" + RECIPIENT
                    + ")?)?(?: ?(?:<\\|constrain\\|>)?(?:json|code))?(?:<\\|message\\|>)?");

    private static final Pattern STRIPPED = Pattern.compile(
            "assistant(?!final(?:ly|i[sz]))(?:" + CHANNEL + "(?:" + RECIPIENT + ")?|" + RECIPIENT + ")");

    private static final Pattern STRIPPED_RESULT = Pattern.compile(" to=assistant(?:analysis|commentary)");

    private static final Pattern STRIPPED_FIRST =
            Pattern.compile("\\s{0,8}+(?:" + CHANNEL + "(?:" + RECIPIENT + ")?|to=(?:functions\\.|browser\\.|python))");

    /** Matches the start of a message that runs into its channel's name as no word of prose would. */
    private static final Pattern RUN_ON_TEXT =
            Pattern.compile("[\\p{Lu}\\p{Lo}\\d\\\\$#]|\\*\\*\\w|\\{\\s{0,8}\"|-\\d");

    /** Matches the rest of a name in code, such as {@code analysisResult = 1} or {@code finalScore()}. */
    private static final Pattern REST_OF_IDENTIFIER = Pattern.compile("\\p{L}\\w{0,60}+(?: ?=|[(\\[;]|\\.[a-z])");

    /** Matches more such starts. They count only after "analysis", where a mistake would make an answer of thinking. */
    private static final Pattern RUN_ON_THINKING =
            Pattern.compile("[\\p{Ll}\\p{No}\\p{Pi}\\p{S}(\\[{\"…&&[^<=]]|'(?!s\\b)|[*-][\\p{Lu}\\d(\\\\ ]|\\.[.\\d]");

    /** Matches the rest of a call or an index in code, as in {@code analysis(data);} or {@code analysis[0] = 1}. */
    private static final Pattern BRACKETS_IN_CODE = Pattern.compile(
            "\\((?!\\d)(?:[\\w.=\"'/]|, ){0,80}+\\)(?:[;\\n]|\\.[a-z]| ?\\{|\\z)|\\[[\\w\"']{1,60}+](?: ?=|\\.[a-z])");

    private static final Pattern LATER_HEADER = Pattern.compile("assistant(?:final|analysis|commentary| to=)");

    private HarmonyHeaders() {}

    /** Returns the header that starts with a special token at this place, if there is one. */
    static @Nullable Marker withTokensAt(String text, int start) {
        if (!text.startsWith("<|start|>", start) && !text.startsWith("<|channel|>", start)) {
            return null;
        }
        Matcher header = WITH_TOKENS.matcher(text).region(start, text.length());
        if (!header.lookingAt() || header.end() == start) {
            return null;
        }
        Kind kind =
                switch (requireNonNullElse(header.group("author"), "assistant")) {
                    case "assistant" -> kindOf(header);
                    case "user", "system", "developer" -> Kind.USER_TURN;
                    default -> Kind.RESULT_MESSAGE;
                };
        return new Marker(kind, start, header.end());
    }

    /** Returns the stripped header of an assistant's message, if it starts at this place. */
    static @Nullable Marker strippedAt(String text, int start) {
        Matcher header = STRIPPED.matcher(text).region(start, text.length());
        return header.lookingAt() ? new Marker(kindOf(header), start, header.end()) : null;
    }

    /** Returns the stripped header of a tool's result. It leaves out the tool's name, whose start cannot be told. */
    static @Nullable Marker strippedResultAt(String text, int start) {
        Matcher header = STRIPPED_RESULT.matcher(text).region(start, text.length());
        return header.lookingAt() ? new Marker(Kind.RESULT_MESSAGE, start, header.end()) : null;
    }

    /** Returns the stripped header that the text starts with, unless that is an ordinary word such as "analysis". */
    static @Nullable Marker strippedFirst(String text) {
        Matcher header = STRIPPED_FIRST.matcher(text);
        if (!header.lookingAt()) {
            return null;
        }
        Kind kind = kindOf(header);
        boolean isHeader = header.group().contains("to=")
                || runsOn(text, header.end(), kind)
                || (kind != Kind.FINAL_MESSAGE && hasLaterHeader(text));
        return isHeader ? new Marker(kind, 0, header.end()) : null;
    }

    private static boolean runsOn(String text, int channelEnd, Kind kind) {
        Predicate<Pattern> follows = pattern ->
                pattern.matcher(text).region(channelEnd, text.length()).lookingAt();
        return (follows.test(RUN_ON_TEXT) || (kind == Kind.ANALYSIS_MESSAGE && follows.test(RUN_ON_THINKING)))
                && !follows.test(REST_OF_IDENTIFIER)
                && !follows.test(BRACKETS_IN_CODE);
    }

    private static boolean hasLaterHeader(String text) {
        Matcher later = LATER_HEADER.matcher(text);
        return later.find() && !Quotations.isQuoted(text, later.start(), later.end());
    }

    /** Commentary without a recipient announces a call. It is treated as part of that call, and is not a reply. */
    private static Kind kindOf(Matcher header) {
        String channel = header.group("channel");
        if (header.group().contains("to=") || "commentary".equals(channel)) {
            return Kind.CALL_MESSAGE;
        }
        return "analysis".equals(channel)
                ? Kind.ANALYSIS_MESSAGE
                : channel == null ? Kind.ASSISTANT_TURN : Kind.FINAL_MESSAGE;
    }
}
