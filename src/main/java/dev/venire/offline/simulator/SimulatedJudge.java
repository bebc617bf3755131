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
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A deterministic imitation of a judge. A criterion counts as met when at least half of its numbers and longer words
 * occur in the submission. The same call always gets the same vote.
 *
 * @param errorRate the probability that one model gives the opposite verdict
 * @param blindSpot the fraction of prompts on which every model gives the opposite verdict
 */
record SimulatedJudge(int seed, double errorRate, double blindSpot) {
    private static final Pattern WORD = Pattern.compile("\\p{N}+|\\p{L}{4,}");
    private static final Pattern OPTION_KEY = Pattern.compile("^\\d{1,9}");
    /** Words are compared by their first letters, so that "surrender" matches "surrendered". */
    private static final int STEM_LENGTH = 5;

    /**
     * Answers one of Venire's prompts, which it tells apart by their headings: a request to draft a rubric, to
     * paraphrase a criterion, to compare two submissions, or to vote.
     */
    String reply(String model, String prompt) {
        int criterionStart = prompt.lastIndexOf(Prompts.CRITERION_HEADING);
        int optionsStart = prompt.lastIndexOf(Prompts.OPTIONS_HEADING);
        int replyStart = prompt.lastIndexOf(Prompts.REPLY_HEADING);
        int criterionEnd = optionsStart > criterionStart ? optionsStart : replyStart;
        int submissionStart = prompt.indexOf(Prompts.SUBMISSION_OPENS);
        int goodAnswer = prompt.indexOf(Prompts.GOOD_ANSWER_HEADING);
        if (submissionStart < 0 && goodAnswer >= 0 && replyStart > goodAnswer) {
            return draftRubric(prompt.substring(goodAnswer + Prompts.GOOD_ANSWER_HEADING.length(), replyStart));
        }
        if (submissionStart < 0 && criterionStart >= 0 && replyStart > criterionStart) {
            String criterion = prompt.substring(criterionStart + Prompts.CRITERION_HEADING.length(), replyStart);
            return JsonObject.of("text", "Put another way: " + criterion).encode();
        }
        if (submissionStart < 0 || criterionStart < submissionStart || criterionEnd < criterionStart) {
            return "This is Venire's simulator. It answers only the prompts that Venire sends.";
        }
        String submission = prompt.substring(
                prompt.indexOf('\n', submissionStart), prompt.lastIndexOf(Prompts.SUBMISSION_CLOSES, criterionStart));
        Set<String> criterionStems =
                stems(prompt.substring(criterionStart + Prompts.CRITERION_HEADING.length(), criterionEnd));
        long found = stems(submission).stream().filter(criterionStems::contains).count();
        int secondStart = submission.indexOf(PairPrompts.SECOND_HEADING);
        if (secondStart >= 0 && prompt.indexOf("\"winner\"", replyStart) >= 0) {
            return compare(
                    Stream.of(submission.substring(0, secondStart), submission.substring(secondStart))
                            .map(text -> stems(text).stream()
                                    .filter(criterionStems::contains)
                                    .count())
                            .toList(),
                    makesError(model, prompt));
        }
        boolean met = (found > 0 && 2 * found >= criterionStems.size()) != makesError(model, prompt);
        JsonObject vote = JsonObject.of(
                "reason",
                "Simulated: " + found + " of the criterion's " + criterionStems.size()
                        + " words occur in the submission.");
        if (optionsStart < criterionStart) {
            return vote.put("verdict", met ? "MET" : "UNMET").encode();
        }
        List<String> options = prompt.substring(optionsStart + Prompts.OPTIONS_HEADING.length(), replyStart)
                .lines()
                .toList();
        String key = submission + criterionStems.size() + (makesError(model, prompt) ? model : "");
        return vote.put("option", chooseOption(options, key)).encode();
    }

    /** The submission with more of the criterion's words wins. A judge that makes an error picks the first one. */
    private static String compare(List<Long> found, boolean makesError) {
        int lead = makesError ? 1 : found.get(0).compareTo(found.get(1));
        String reason = "Simulated: they have " + found + " of the criterion's words.";
        String winner = lead > 0 ? "A" : lead < 0 ? "B" : "TIE";
        return JsonObject.of("reason", reason, "winner", winner, "confidence", 0.8)
                .encode();
    }

    /** Drafts a rubric with one criterion for each of the first four sentences of the good answer. */
    private static String draftRubric(String goodAnswer) {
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

    /**
     * Returns the key of one of these lines of options. It picks by a hash that ignores the options' order, so that
     * judges agree unless they make an error.
     */
    private int chooseOption(List<String> options, String key) {
        ToIntFunction<String> rank = option -> option.contains("not applicable")
                ? Integer.MIN_VALUE
                : Hashing.murmur3_128(seed)
                        .hashString(key + OPTION_KEY.matcher(option).replaceFirst(""), UTF_8)
                        .asInt();
        Matcher chosen = OPTION_KEY.matcher(
                options.stream().max(Comparator.comparingInt(rank)).orElse(""));
        return chosen.find() ? Integer.parseInt(chosen.group()) : 1;
    }

    private boolean makesError(String model, String prompt) {
        return uniform(model + '\n' + prompt) < errorRate || (blindSpot > 0 && uniform(prompt) < blindSpot);
    }

    /** Returns a pseudo-random number in [0, 1) that depends only on the seed and the key. */
    private double uniform(String key) {
        return new SplittableRandom(
                        Hashing.murmur3_128(seed).hashString(key, UTF_8).asLong())
                .nextDouble();
    }

    private static Set<String> stems(String text) {
        return WORD.matcher(text.toLowerCase(Locale.ROOT))
                .results()
                .map(word -> word.group()
                        .substring(0, Math.min(STEM_LENGTH, word.group().length())))
                .collect(Collectors.toSet());
    }
}
