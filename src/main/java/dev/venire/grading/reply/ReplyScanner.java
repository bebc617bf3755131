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
 * Walks a reply once, skipping its reasoning blocks and collecting the JSON objects that give a verdict. Doing both in
 * one pass keeps a tag inside a JSON string, or a brace inside a reasoning block, from being taken for syntax.
 */
public final class ReplyScanner {
    private static final JsonFactory LOOSE_JSON = JsonFactory.builder()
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

    private static final Pattern LANDMARK = Pattern.compile(
            "(?<object>\\{(?=\\s*+(?:[\"'/#]|\\w++\\s*+:)))"
                    + "|(?<close></(?:think|thinking|thought|reasoning)>|\\[/THINK]|<\\|channel\\|>final<\\|message\\|>)"
                    + "|(?<open>(?<![`\"'])<(?:think|thinking|thought|reasoning)>(?! tag| block)|\\[THINK]|<\\|channel\\|>analysis)",
            Pattern.CASE_INSENSITIVE);

    /** Objects that never close would each be read to the end, so the total is capped at this many lengths. */
    private static final int MAX_PASSES = 16;

    /** Each is looked for in the submission, which may be large. */
    private static final int MAX_OBJECTS = 50;

    private static final int MAX_CITATIONS = 20;
    private static final int MAX_CITATION_LENGTH = 300;

    private static final Set<String> REASON_KEYS = Set.of("reason", "reasoning", "explanation");
    private static final CharMatcher KEY_DECORATION = CharMatcher.anyOf(" *_`");

    private final String reply;
    private final String answerKey;
    private final char[] characters;
    private final List<VerdictCandidate> objects = new ArrayList<>();
    private long charactersLeft;
    private int answerStart;
    private int answerEnd;
    private boolean whole = true;

    public ReplyScanner(String reply, String answerKey) {
        this.answerKey = answerKey;
        this.reply = reply;
        this.characters = reply.toCharArray();
        this.charactersLeft = (long) MAX_PASSES * reply.length();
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

    /** False when a reasoning block never closes, or the reply is too tangled to read. */
    boolean whole() {
        return whole;
    }

    private void scan() {
        Matcher landmark = LANDMARK.matcher(reply);
        int opened = -1;
        int position = 0;
        while (charactersLeft >= 0 && position < reply.length() && landmark.find(position)) {
            position = landmark.end();
            if (landmark.start("close") >= 0) {
                endReasoning(opened, position);
                opened = -1;
            } else if (opened < 0 && landmark.start("object") >= 0) {
                position = readObject(landmark.start());
            } else if (opened < 0) {
                opened = landmark.start();
            }
        }
        whole = opened < 0 && charactersLeft >= 0 && objects.size() <= MAX_OBJECTS;
    }

    /** A block may have no opening tag, because chat templates often supply that themselves. */
    private void endReasoning(int opened, int end) {
        if (opened >= 0 && CharMatcher.whitespace().negate().indexIn(reply, end) < 0) {
            answerEnd = opened;
        } else {
            objects.clear();
            answerStart = end;
        }
    }

    /** Returns where to go on from: after the object, or after its brace if it is no object. */
    private int readObject(int start) {
        try (JsonParser parser = LOOSE_JSON.createParser(characters, start, characters.length - start)) {
            try {
                return readMembers(parser, start);
            } finally {
                charactersLeft -= parser.currentLocation().getCharOffset();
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
                answers.add(parser.getText());
            } else if (REASON_KEYS.contains(key)) {
                reason = parser.getValueAsString("");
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

    /** Takes a list of texts, or one text. */
    private static void readEvidence(JsonParser parser, Vote.Builder vote) throws IOException {
        boolean list = parser.currentToken() == JsonToken.START_ARRAY;
        while (!list || parser.nextToken() != JsonToken.END_ARRAY) {
            if (parser.currentToken() == JsonToken.VALUE_STRING && vote.getEvidenceCount() < MAX_CITATIONS) {
                vote.addEvidence(Unicode.wellFormed(Excerpt.of(parser.getText(), MAX_CITATION_LENGTH)));
            }
            parser.skipChildren();
            if (!list) {
                return;
            }
        }
    }
}
