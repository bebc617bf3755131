package dev.venire.rubric.answer;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import dev.venire.v1.Contract;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the final answer in an output, for every check that compares one. The last marker wins, whether it is an
 * {@link Enclosure} such as a box or an {@link AnswerLabel} such as "Answer:". Without a marker the answer is the last
 * line. A contract's {@code answer_pattern} replaces all of that.
 */
public final class AnswerFinder {
    public static final AnswerFinder DEFAULT = new AnswerFinder(null, false);

    /** A box inside a tag is two deep, and a label inside that box is three. */
    private static final int MAX_MARKER_DEPTH = 3;

    private static final String NEGATED = "the answer is negated";

    private final @Nullable Pattern pattern;
    private final boolean requiresMarker;

    private AnswerFinder(@Nullable Pattern pattern, boolean requiresMarker) {
        this.pattern = pattern;
        this.requiresMarker = requiresMarker;
    }

    public static AnswerFinder of(Contract contract) {
        String source = contract.getAnswerPattern();
        return new AnswerFinder(
                source.isEmpty() ? null : Re2.compile("answer_pattern", source), contract.getRequireMarkedAnswer());
    }

    /** Returns a finder that never falls back to the last line. */
    public AnswerFinder requiringMarker() {
        return new AnswerFinder(pattern, true);
    }

    public FinalAnswer find(String output) {
        if (pattern != null) {
            return lastMatch(pattern, output);
        }
        return lastMarked(output, 1)
                .orElseGet(() -> requiresMarker
                        ? FinalAnswer.missing("the output marks no answer")
                        : FinalAnswer.unmarked(Sentences.lastLine(output)));
    }

    private static FinalAnswer lastMatch(Pattern pattern, String output) {
        int start = -1;
        Matcher match = pattern.matcher(output);
        while (match.find()) {
            // A pattern such as (.*) also matches the nothing after its real match.
            if (match.end() > match.start()) {
                start = match.start();
            }
        }
        if (start < 0 || !match.find(start)) {
            return FinalAnswer.missing("nothing in the output matches answer_pattern");
        }
        // Groups are read once, because RE2/J runs the match again to find them.
        String answer = IntStream.rangeClosed(1, match.groupCount())
                .mapToObj(match::group)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(match.group());
        return FinalAnswer.marked(answer.strip());
    }

    private static Optional<FinalAnswer> lastMarked(String text, int depth) {
        Optional<Enclosure> enclosure = Enclosure.last(text, text.length());
        Optional<AnswerLabel> label =
                AnswerLabel.last(text, enclosure.map(Enclosure::end).orElse(0));
        if (label.isPresent()) {
            return afterLabel(text, label.get());
        }
        return enclosure.map(last -> inEnclosure(text, last, depth));
    }

    /** There is no answer here if the label is only the heading of a longer text. */
    private static Optional<FinalAnswer> afterLabel(String text, AnswerLabel label) {
        return label.content(text).map(content -> {
            String line = MarkdownEmphasis.withoutMarksOpenedIn(label.lineHead(text), content.text());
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
        } else if (Wording.endsInAlternative(text, series.start())) {
            return answer.withObjection("the output offers another answer beside this one");
        }
        return unlessDoubted(answer, text, last.end());
    }

    private static FinalAnswer unlessDoubted(FinalAnswer answer, String text, int after) {
        if (Wording.startsWithRetraction(text, after)) {
            return answer.withObjection("the answer is taken back");
        }
        return Wording.alternativeAt(text, after)
                .map(rival -> answer.text() + " or " + rival)
                .map(both -> new FinalAnswer(both, both, true, answer.objection()))
                .orElse(answer);
    }
}
