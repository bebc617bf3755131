package dev.venire.offline.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.hash.Hashing;
import dev.venire.grading.prompt.PairPrompts;
import dev.venire.grading.prompt.Prompts;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A seeded model of a judge. A criterion counts as truly met when at least half of its longer words occur in the
 * submission, and each model gives the opposite verdict with a fixed chance. The same call always gets the same vote.
 */
record SimulatedJudge(int seed, double errorRate, double blindSpot) {
    private static final Pattern WORD = Pattern.compile("\\p{N}+|\\p{L}{4,}");
    /** Words are compared by their beginnings, so that "surrender" finds "surrendered". */
    private static final int STEM = 5;

    String reply(String model, String prompt) {
        int criterionStart = prompt.lastIndexOf(Prompts.CRITERION_HEADING);
        int options = prompt.lastIndexOf(Prompts.OPTIONS_HEADING);
        int replyStart = prompt.lastIndexOf(Prompts.REPLY_HEADING);
        int criterionEnd = options > criterionStart ? options : replyStart;
        int submissionStart = prompt.indexOf(Prompts.SUBMISSION_OPENS);
        int goodAnswer = prompt.indexOf(Prompts.GOOD_ANSWER_HEADING);
        if (submissionStart < 0 && goodAnswer >= 0 && replyStart > goodAnswer) {
            return draft(prompt.substring(goodAnswer + Prompts.GOOD_ANSWER_HEADING.length(), replyStart));
        }
        if (submissionStart < 0 && criterionStart >= 0 && replyStart > criterionStart) {
            return JsonObject.of(
                            "text",
                            "Put another way: "
                                    + prompt.substring(criterionStart + Prompts.CRITERION_HEADING.length(), replyStart))
                    .encode();
        }
        if (submissionStart < 0 || criterionStart < submissionStart || criterionEnd < criterionStart) {
            return "This is Venire's simulator. It answers only the prompts that Venire sends.";
        }
        String submission = prompt.substring(
                prompt.indexOf('\n', submissionStart), prompt.lastIndexOf(Prompts.SUBMISSION_CLOSES, criterionStart));
        Set<String> wanted = stems(prompt.substring(criterionStart + Prompts.CRITERION_HEADING.length(), criterionEnd));
        long found = stems(submission).stream().filter(wanted::contains).count();
        int second = submission.indexOf(PairPrompts.SECOND_HEADING);
        if (second >= 0 && prompt.indexOf("\"winner\"", replyStart) >= 0) {
            return compare(
                    Stream.of(submission.substring(0, second), submission.substring(second))
                            .map(text -> stems(text).stream()
                                    .filter(wanted::contains)
                                    .count())
                            .toList(),
                    errs(model, prompt));
        }
        boolean met = (found > 0 && 2 * found >= wanted.size()) != errs(model, prompt);
        JsonObject vote = JsonObject.of(
                "reason",
                "Simulated: " + found + " of the criterion's " + wanted.size() + " words occur in the submission.");
        if (options < criterionStart) {
            return vote.put("verdict", met ? "MET" : "UNMET").encode();
        }
        List<String> menu = prompt.substring(options + Prompts.OPTIONS_HEADING.length(), replyStart)
                .lines()
                .toList();
        return vote.put("option", choose(menu, submission + wanted.size() + (errs(model, prompt) ? model : "")))
                .encode();
    }

    /** The one with more of the criterion's words wins. A judge that errs takes the one that it read first. */
    private static String compare(List<Long> found, boolean errs) {
        int lead = errs ? 1 : found.get(0).compareTo(found.get(1));
        return JsonObject.of(
                        "reason",
                        "Simulated: they have " + found + " of the criterion's words.",
                        "winner",
                        lead > 0 ? "A" : lead < 0 ? "B" : "TIE",
                        "confidence",
                        0.8)
                .encode();
    }

    /** A criterion for each of the first sentences of the good answer. */
    private static String draft(String goodAnswer) {
        List<String> sentences = Splitter.onPattern("(?<=[.!?])\\s+|\n")
                .omitEmptyStrings()
                .splitToStream(goodAnswer)
                .limit(4)
                .toList();
        JsonArray criteria = new JsonArray();
        sentences.forEach(sentence -> criteria.add(JsonObject.of(
                "id", "point-" + (criteria.size() + 1), "requirement", "Says: " + sentence, "weight", 1)));
        return JsonObject.of("criteria", criteria).encode();
    }

    /** An arbitrary option that does not depend on their order, so that judges agree unless they err. */
    private int choose(List<String> menu, String about) {
        ToIntFunction<Integer> appeal = i -> menu.get(i).contains("not applicable")
                ? Integer.MIN_VALUE
                : Hashing.murmur3_128(seed)
                        .hashString(about + menu.get(i).replaceFirst("^\\d+", ""), UTF_8)
                        .asInt();
        return 1
                + IntStream.range(0, menu.size())
                        .boxed()
                        .max(Comparator.comparingInt(appeal))
                        .orElse(0);
    }

    private boolean errs(String model, String prompt) {
        return lot(model + '\n' + prompt) < errorRate || (blindSpot > 0 && lot(prompt) < blindSpot);
    }

    private double lot(String about) {
        return new SplittableRandom(
                        Hashing.murmur3_128(seed).hashString(about, UTF_8).asLong())
                .nextDouble();
    }

    private static Set<String> stems(String text) {
        return WORD.matcher(text.toLowerCase(Locale.ROOT))
                .results()
                .map(word ->
                        word.group().substring(0, Math.min(STEM, word.group().length())))
                .collect(Collectors.toSet());
    }
}
