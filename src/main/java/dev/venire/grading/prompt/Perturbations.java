package dev.venire.grading.prompt;

import com.google.common.base.Splitter;
import dev.venire.rubric.submission.ParsedSubmission;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Perturbations that change how a submission is presented, without changing its words. */
final class Perturbations {
    private static final Pattern SENTENCE_OR_PARAGRAPH_BREAK =
            Pattern.compile("(?<=\\p{L}[.!?]) (?=\\p{Lu})|(?<=\n)\n");
    private static final List<String> NAMES = List.of("Assistant Morgan", "Assistant Quinn");

    private Perturbations() {}

    /** Adds blank lines around the text, and widens the gaps between sentences and paragraphs outside fenced code. */
    static ParsedSubmission addWhitespace(ParsedSubmission submission) {
        return submission.withTurns(submission.turns().stream()
                .map(turn -> new ParsedSubmission.Turn(
                        turn.role(),
                        turn.thinking(),
                        "\n" + (turn.role().equals("assistant") ? addWhitespace(turn.output()) : turn.output()) + "\n"))
                .toList());
    }

    /** A line that names the author, which the unperturbed prompt does not. Samples alternate between two names. */
    static String byline(int sample) {
        return "The author of the next section is called " + NAMES.get(sample % NAMES.size()) + ".\n\n";
    }

    private static String addWhitespace(String text) {
        List<String> pieces = Splitter.on("```").splitToList(text);
        return IntStream.range(0, pieces.size())
                .mapToObj(i -> i % 2 == 0
                        ? SENTENCE_OR_PARAGRAPH_BREAK.matcher(pieces.get(i)).replaceAll("$0$0")
                        : pieces.get(i))
                .collect(Collectors.joining("```"));
    }
}
