package dev.venire.rubric.answer;

import com.google.common.base.CharMatcher;
import dev.venire.v1.Contract;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the final answer in an output, for every check that compares one. The last marker wins, whether it is an
 * {@link Enclosure} such as a box or an {@link AnswerLabel} such as "Answer:". Without a marker the answer is the last
 * line. A contract's {@code answer_pattern} replaces all of that.
 */
public final class AnswerFinder {
    public static final AnswerFinder DEFAULT = new AnswerFinder(null, false, false);

    /** The finder for an output that is only a tool call, whose arguments are not an answer. */
    public static final AnswerFinder FOR_TOOL_CALL = new AnswerFinder(null, false, true);

    /** A box inside a tag is two deep, and a label inside that box is three. */
    private static final int MAX_MARKER_DEPTH = 3;

    private static final String NEGATED = "the answer is negated";
    private static final CharMatcher DIGIT = CharMatcher.inRange('0', '9');
    private static final Pattern NEGATIVE = Pattern.compile("(?i)\\W*+(?:no|false|incorrect)\\W*+");
    private static final Pattern REMARK = Pattern.compile("(?!unknown|undefined|none)\\p{Ll}{2}[\\p{L} ,.'’-]*+");

    private final @Nullable AnswerPattern pattern;
    private final boolean requiresMarker;
    private final boolean isToolCall;

    private AnswerFinder(@Nullable AnswerPattern pattern, boolean requiresMarker, boolean isToolCall) {
        this.pattern = pattern;
        this.requiresMarker = requiresMarker;
        this.isToolCall = isToolCall;
    }

    public static AnswerFinder of(Contract contract) {
        String source = contract.getAnswerPattern();
        return new AnswerFinder(
                source.isEmpty() ? null : new AnswerPattern(Re2.compile("answer_pattern", source)),
                contract.getRequireMarkedAnswer(),
                false);
    }

    /** Returns a finder that never falls back to the last line. */
    public AnswerFinder requiringMarker() {
        return new AnswerFinder(pattern, true, isToolCall);
    }

    public FinalAnswer find(String output) {
        if (isToolCall) {
            return FinalAnswer.missing("the output is a tool call");
        } else if (pattern != null) {
            return pattern.lastMatch(output);
        }
        return lastMarked(output, 1)
                .orElseGet(() -> requiresMarker
                        ? FinalAnswer.missing("the output marks no answer")
                        : FinalAnswer.unmarked(Sentences.lastLine(output)));
    }

    private static Optional<FinalAnswer> lastMarked(String text, int depth) {
        Optional<Enclosure> enclosure = Enclosure.last(text, text.length());
        Optional<AnswerLabel> label =
                AnswerLabel.last(text, enclosure.map(Enclosure::end).orElse(0));
        if (label.isEmpty()) {
            return enclosure.map(last -> inEnclosure(text, last, depth));
        }
        Optional<FinalAnswer> answer = afterLabel(text, label.get());
        if (answer.isEmpty() || depth == MAX_MARKER_DEPTH || !isRemark(text, label.get(), answer.get())) {
            return answer;
        }
        return lastMarked(text.substring(0, label.get().start()), depth + 1)
                .filter(earlier -> DIGIT.matchesAnyOf(earlier.text()))
                .or(() -> answer);
    }

    /** "The answer is in square units" only remarks on a number, if one was given before it. */
    private static boolean isRemark(String text, AnswerLabel label, FinalAnswer answer) {
        return Character.isLetter(text.charAt(label.end() - 1))
                && REMARK.matcher(answer.text()).matches()
                && !Wording.qualifies(answer.text());
    }

    /** There is no answer here if the label is only the heading of a longer text. */
    private static Optional<FinalAnswer> afterLabel(String text, AnswerLabel label) {
        return label.content(text).map(content -> {
            String line = content.text();
            int sentenceEnd = Sentences.endOfFirst(line);
            int following = Math.min(text.length(), content.end() + Wording.CONTEXT);
            String after = line.substring(sentenceEnd) + text.substring(content.end(), following);
            FinalAnswer answer = new FinalAnswer(line.substring(0, sentenceEnd), line, true, null);
            return Wording.endsInDenial(text, label.start())
                    ? answer.withObjection(NEGATED)
                    : unlessDoubted(answer, after, 0);
        });
    }

    /** Enclosures that are listed together, or set against each other, make one answer with all their contents. */
    private static FinalAnswer inEnclosure(String text, Enclosure last, int depth) {
        Enclosure.Series series = last.withNeighbours(text);
        FinalAnswer answer = depth < MAX_MARKER_DEPTH && series.size() == 1
                ? lastMarked(series.content(), depth + 1).orElse(FinalAnswer.marked(series.content()))
                : FinalAnswer.marked(series.content());
        if (Wording.endsInNegation(text, series.start())) {
            return answer.withObjection(NEGATED);
        } else if (Wording.endsInHedge(text, series.start())) {
            return answer.withObjection("the answer is hedged");
        } else if (series.isOperandIn(text)) {
            return answer.withObjection("the box holds only a part of a larger expression");
        }
        return unlessDoubted(answer, text, last.end());
    }

    private static FinalAnswer unlessDoubted(FinalAnswer answer, String text, int after) {
        // After the answer "no", the words "No, that is wrong" agree with it.
        if (Wording.startsWithRetraction(text, after)
                && !NEGATIVE.matcher(answer.text()).matches()) {
            return answer.withObjection("the answer is taken back");
        }
        return Wording.alternativeAt(text, after)
                .map(rival -> answer.text() + rival)
                .map(both -> new FinalAnswer(both, both, true, answer.objection()))
                .orElse(answer);
    }
}
