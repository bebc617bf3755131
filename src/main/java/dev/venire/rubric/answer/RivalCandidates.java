package dev.venire.rubric.answer;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableSet;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Tells whether an answer that holds a reference also offers rivals to it, as "10 20 30" and "Paris or Lyon" do. A
 * sentence may hold other numbers and names, so only those that are listed with the reference, or like it, count.
 */
final class RivalCandidates {
    private static final String NUMBER = "(?<![\\p{L}\\d.])\\d++(?:[.,]\\d++){0,8}+";
    private static final Pattern ANY_NUMBER = Pattern.compile(NUMBER);
    private static final Pattern DATE = Pattern.compile(
            "(?i)\\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\\p{L}{0,6}\\.? \\d{1,2}(?:st|nd|rd|th)?,? \\d{4}");
    private static final Pattern SEPARATOR = Pattern.compile("[,;|/&、，]| - |\\band\\b");
    private static final Pattern ONLY_SEPARATORS = Pattern.compile("(?:[^\\p{L}\\p{N}=+*×]|and|to){0,12}+");
    private static final Pattern NEAR_WORDS_BEFORE = Pattern.compile("(?s)^.*?((?:\\S+\\s*){0,2})\\z");
    private static final Pattern NEAR_WORDS_AFTER = Pattern.compile("(?s)^((?:\\S*+\\s*+){0,3}).*");
    private static final Pattern JOINED_BEFORE =
            Pattern.compile("^(?:(?i:it is) )?[\\p{L}.]++(?: ?[/|&;、] ?| and )\\z");
    private static final Pattern JOINED_AFTER = Pattern.compile("(?: ?[/|&;、] ?| and )[\\p{L}.]++(?: [\\p{L}.]++)?");
    private static final Pattern CAPITALISED_RUN =
            Pattern.compile("\\p{Lu}\\p{Ll}{2,}+(?: \\p{Lu}\\p{Ll}{2,}+){1,20}+");
    private static final Set<Set<String>> YES_AND_NO = Set.of(Set.of("yes", "no"), Set.of("true", "false"));
    private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}]++");
    private static final Set<String> SENTENCE_WORDS = ImmutableSet.of(
            "the", "an", "is", "are", "was", "were", "it", "of", "in", "on", "at", "to", "by", "for", "with", "has",
            "be");

    /** With more other numbers than this, an answer is a calculation or a list, and not a statement of one value. */
    private static final int MAX_OTHER_NUMBERS = 3;

    private static final int MIN_LIST_ITEMS = 3;
    private static final int MAX_ITEM_WORDS = 3;

    private RivalCandidates() {}

    /** The reference occupies the answer from {@code start} to {@code end}. {@code written} has the answer's case. */
    static boolean surround(String answer, int start, int end, String written) {
        String reference = answer.substring(start, end);
        String before = answer.substring(Math.max(0, start - Wording.CONTEXT), start);
        String after = answer.substring(end, Math.min(answer.length(), end + Wording.CONTEXT));
        if (Wording.hedges(before + " " + after)
                || Wording.hasOr(NEAR_WORDS_BEFORE.matcher(before).replaceFirst("$1"))
                || Wording.hasOr(NEAR_WORDS_AFTER.matcher(after).replaceFirst("$1"))) {
            return true;
        } else if (ANY_NUMBER.matcher(reference).find()) {
            return Wording.offersValue(before + " " + after) || amongNumbers(answer, start, end);
        }
        return amongNames(reference, before, after, written);
    }

    private static boolean amongNumbers(String answer, int start, int end) {
        if (DATE.matcher(answer).results().count() == 1
                && !ANY_NUMBER.matcher(DATE.matcher(answer).replaceAll("")).find()) {
            return false;
        }
        String reference = answer.substring(start, end);
        List<MatchResult> others = ANY_NUMBER
                .matcher(answer)
                .results()
                .filter(number -> (number.end() <= start || number.start() >= end)
                        && !number.group().equals(reference))
                .filter(number -> !Wording.endsInNegation(answer, number.start()))
                .limit(MAX_OTHER_NUMBERS + 1)
                .toList();
        return others.size() > MAX_OTHER_NUMBERS
                || others.stream().anyMatch(other -> {
                    String between = other.start() < start
                            ? answer.substring(other.end(), start)
                            : answer.substring(end, other.start());
                    return ONLY_SEPARATORS.matcher(between).matches()
                            || areAlike(wordAfter(answer, end), wordAfter(answer, other.end()))
                            || areAlike(wordBefore(answer, start), wordBefore(answer, other.start()));
                });
    }

    /** Two names with only a comma between them are not rivals, because "Paris, France" is one answer. */
    private static boolean amongNames(String reference, String before, String after, String written) {
        String rest = before + " " + after;
        List<String> words = WORD.matcher(AnswerNormalizer.foldCase(rest))
                .results()
                .map(MatchResult::group)
                .toList();
        boolean isAmongLetters =
                reference.length() == 1 && words.stream().anyMatch(word -> word.length() == 1 && !word.equals("a"));
        boolean hasOpposite = !words.isEmpty()
                && YES_AND_NO.contains(Set.copyOf(List.of(AnswerNormalizer.foldCase(reference), words.get(0))));
        return isAmongLetters
                || hasOpposite
                || JOINED_BEFORE.matcher(before).find()
                || JOINED_AFTER.matcher(after).matches()
                || isList(rest)
                || isRunOfNames(words, (int) WORD.matcher(reference).results().count(), written);
    }

    private static boolean isList(String rest) {
        List<String> items = Splitter.on(SEPARATOR).splitToList(rest);
        return items.size() >= MIN_LIST_ITEMS
                && items.stream()
                        .skip(1)
                        .allMatch(item -> WORD.matcher(item).results().count() <= MAX_ITEM_WORDS);
    }

    /** Names with only spaces between them each have a capital, or else the answer has none and no small words. */
    private static boolean isRunOfNames(List<String> otherWords, int ownWords, String written) {
        boolean isBare =
                written.equals(written.toLowerCase(Locale.ROOT)) && Collections.disjoint(otherWords, SENTENCE_WORDS);
        return (isBare && otherWords.size() >= MIN_LIST_ITEMS)
                || CAPITALISED_RUN
                        .matcher(written)
                        .results()
                        .anyMatch(run -> CharMatcher.is(' ').countIn(run.group()) + 1 - ownWords >= MIN_LIST_ITEMS);
    }

    private static boolean areAlike(String word, String other) {
        return !word.isEmpty() && word.equals(other);
    }

    private static String wordAfter(String text, int index) {
        Matcher word = WORD.matcher(text);
        return word.find(index) ? word.group() : "";
    }

    private static String wordBefore(String text, int index) {
        return WORD.matcher(text.substring(Math.max(0, index - Wording.CONTEXT), index))
                .results()
                .map(MatchResult::group)
                .reduce("", (earlier, later) -> later);
    }
}
