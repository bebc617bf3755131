package dev.venire.grading.reply;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.google.common.base.CharMatcher;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.Limits;
import dev.venire.support.input.Unicode;
import dev.venire.v1.Vote;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Scans a reply once, skipping its reasoning blocks and collecting the JSON objects that hold an answer. Doing both in
 * one pass keeps a tag inside a JSON string, or a brace inside a reasoning block, from being mistaken for syntax.
 */
public final class ReplyScanner {
    private static final JsonFactory LENIENT_JSON = JsonFactory.builder()
            .enable(
                    JsonReadFeature.ALLOW_JAVA_COMMENTS,
                    JsonReadFeature.ALLOW_YAML_COMMENTS,
                    JsonReadFeature.ALLOW_SINGLE_QUOTES,
                    JsonReadFeature.ALLOW_UNQUOTED_FIELD_NAMES,
                    JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS,
                    JsonReadFeature.ALLOW_BACKSLASH_ESCAPING_ANY_CHARACTER,
                    JsonReadFeature.ALLOW_TRAILING_COMMA,
                    JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(Limits.MAX_NESTING)
                    .build())
            .build();

    private static final Pattern OBJECT_OR_TAG = Pattern.compile(
            "(?<object>\\{(?=\\s*+(?:[\"'/#]|\\w++\\s*+:)))"
                    + "|(?<close></(?:think|thinking|thought|reasoning)>|\\[/THINK]|<\\|channel\\|>final<\\|message\\|>)"
                    + "|(?<open>(?<![`\"'])<(?:think|thinking|thought|reasoning)>(?! tag| block)|\\[THINK]|<\\|channel\\|>analysis)",
            Pattern.CASE_INSENSITIVE);

    /**
     * Limits the characters parsed to this multiple of the reply's length. Without it, each object that never closes
     * would be parsed to the end of the reply.
     */
    private static final int MAX_PASSES = 16;

    /** Limits the work for one reply: each object is searched for in the submission, which may be large. */
    private static final int MAX_OBJECTS = 50;

    private static final int MAX_CITATIONS = 20;
    private static final int MAX_CITATION_LENGTH = 300;

    /**
     * Matches an escape. The group matches one that the parser rejects and that is meant as a plain backslash: before
     * the u of a LaTeX command or a path, or at the very end of a string.
     */
    private static final Pattern ESCAPE = Pattern.compile(
            "(?s)\\\\(?:(?<stray>u(?!\\p{XDigit}{4})|\"(?=\\s*+(?:,\\s*+\"\\w++\"\\s*+:|}[\\s`]*+\\z)))|.)");

    /** A noncharacter that stands for a stray backslash while the reply is parsed, so that no position moves. */
    private static final char MASKED_BACKSLASH = '\uFFFF';

    private static final Set<String> REASON_KEYS = Set.of("reason", "reasoning", "explanation");
    private static final CharMatcher KEY_DECORATION = CharMatcher.anyOf(" *_`");

    private final String reply;
    private final String answerKey;
    private final char[] characters;
    private final List<VerdictCandidate> objects = new ArrayList<>();
    private long parseBudget;
    private int answerStart;
    private int answerEnd;
    private boolean complete = true;

    public ReplyScanner(String reply, String answerKey) {
        this.answerKey = answerKey;
        this.reply = reply;
        this.characters = maskStrayBackslashes(reply);
        this.parseBudget = (long) MAX_PASSES * reply.length();
        this.answerEnd = reply.length();
        scan();
    }

    public List<VerdictCandidate> objects() {
        return objects;
    }

    /** Where the text after the last reasoning block begins. */
    int answerStart() {
        return answerStart;
    }

    /** Where a reasoning block that follows the answer begins, or the end of the reply. */
    int answerEnd() {
        return answerEnd;
    }

    /** False if a reasoning block never closes, or if the reply exceeds the limits on scanning. */
    boolean complete() {
        return complete;
    }

    private static char[] maskStrayBackslashes(String reply) {
        char[] masked = reply.toCharArray();
        if (reply.indexOf('\\') >= 0) {
            for (Matcher escape = ESCAPE.matcher(reply); escape.find(); ) {
                if (escape.start("stray") >= 0) {
                    masked[escape.start()] = MASKED_BACKSLASH;
                }
            }
        }
        return masked;
    }

    private static String unmask(String text) {
        return text.replace(MASKED_BACKSLASH, '\\');
    }

    private void scan() {
        Matcher match = OBJECT_OR_TAG.matcher(reply);
        int reasoningStart = -1;
        int position = 0;
        while (parseBudget >= 0 && position < reply.length() && match.find(position)) {
            position = match.end();
            if (match.start("close") >= 0) {
                endReasoning(reasoningStart, position);
                reasoningStart = -1;
            } else if (reasoningStart < 0 && match.start("object") >= 0) {
                position = readObject(match.start());
            } else if (reasoningStart < 0) {
                reasoningStart = match.start();
            }
        }
        complete = reasoningStart < 0 && parseBudget >= 0 && objects.size() <= MAX_OBJECTS;
    }

    /** Handles a closing tag. There may have been no opening tag, because chat templates often supply that one. */
    private void endReasoning(int reasoningStart, int end) {
        if (reasoningStart >= 0 && CharMatcher.whitespace().negate().indexIn(reply, end) < 0) {
            answerEnd = reasoningStart;
        } else {
            objects.clear();
            answerStart = end;
        }
    }

    /** Returns the position at which scanning continues: after the object or, if it is not JSON, after its brace. */
    private int readObject(int start) {
        try (JsonParser parser = LENIENT_JSON.createParser(characters, start, characters.length - start)) {
            try {
                return readMembers(parser, start);
            } finally {
                parseBudget -= parser.currentLocation().getCharOffset();
            }
        } catch (IOException notJson) {
            return start + 1;
        }
    }

    private int readMembers(JsonParser parser, int start) throws IOException {
        List<String> answers = new ArrayList<>(1);
        String reason = null;
        Vote.Builder extras = Vote.newBuilder();
        parser.nextToken();
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            String key = KEY_DECORATION.trimFrom(parser.currentName()).toLowerCase(Locale.ROOT);
            parser.nextToken();
            if (key.equals(answerKey)) {
                answers.add(unmask(parser.getText()));
            } else if (REASON_KEYS.contains(key)) {
                reason = unmask(parser.getValueAsString(""));
            } else if (key.equals("confidence")) {
                double confidence =
                        parser.currentToken().isBoolean() ? Double.NaN : parser.getValueAsDouble(Double.NaN);
                if (confidence >= 0 && confidence <= 1) {
                    extras.setConfidence(confidence);
                }
            } else if (key.equals("evidence")) {
                readEvidence(parser, extras);
            }
            parser.skipChildren();
        }
        int end = start + (int) parser.currentTokenLocation().getCharOffset() + 1;
        if (!answers.isEmpty()) {
            objects.add(new VerdictCandidate(start, end, answerKey, answers, reason, extras.build()));
        }
        return end;
    }

    /** Accepts either a list of strings or a single string. */
    private static void readEvidence(JsonParser parser, Vote.Builder vote) throws IOException {
        boolean isList = parser.currentToken() == JsonToken.START_ARRAY;
        while (!isList || parser.nextToken() != JsonToken.END_ARRAY) {
            if (parser.currentToken() == JsonToken.VALUE_STRING && vote.getEvidenceCount() < MAX_CITATIONS) {
                vote.addEvidence(Unicode.toWellFormed(Excerpt.of(unmask(parser.getText()), MAX_CITATION_LENGTH)));
            }
            parser.skipChildren();
            if (!isList) {
                return;
            }
        }
    }
}
