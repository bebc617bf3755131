package dev.venire.rubric.answer;

import com.google.common.base.Splitter;
import java.util.Locale;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads the letters that an answer to a multiple-choice question picks. */
public final class ChoiceLetters {
    private static final int MAX_LENGTH = 2_000;
    private static final Pattern MARKUP = Pattern.compile(
            "\\\\(?:boxed|displaystyle|text\\w*|math\\w+|[()\\[\\],;!])|\\\\(?= )|[{}$*_`\"“”<>\\p{So}&&[^°]]|\\uFE0F|\\B'|'\\B|(?<=\\[)\\[|](?=])");
    private static final String OPTION = "(?:(?i:options?|choices?|letter)\\h?:?\\h?|选项|选:?)";
    private static final String LETTER = OPTION + "?[(\\[]?[A-Z][)\\]]?(?![\\p{IsLatin}\\p{N}'’])";
    private static final String LETTERS =
            LETTER + "(?:(?:\\h?[,;&+、和]\\h?(?:and\\h)?|\\hand\\h|\\h)" + LETTER + "){0,25}";

    /** Matches an answer that is nothing but letters. Here they may be in lower case, or run together. */
    private static final Pattern ONLY_LETTERS = Pattern.compile("(?i:both )?(?:" + LETTERS + "|" + OPTION
            + "?\\(?[a-z]\\)?(?:(?:, ?| and )\\(?[a-z]\\)?){0,25}|(?<joined>[A-Z]{2,26}))[.!]?");

    /** Matches the value of an option that is given before its letter, as in "12, B". */
    private static final Pattern VALUE_FIRST = Pattern.compile("^[-\\d./]++(?:,| or) (?=" + LETTER + "\\z)");

    /** Matches the letters that open an answer, before an option's text. In "A whale", A is only a word. */
    private static final Pattern OPENING =
            Pattern.compile("(?i:both )?(?:[(\\[]?[A-Z][)\\]](?! ?(?:[,&]|and) ?" + LETTER + ")|" + LETTERS
                    + "(?:(?<=[)\\]])|(?=\\h?[.:,;(—–]|\\h-\\h|\\h?\\p{IsHan}|\\h(?:is|are|because|since|as)\\b))"
                    + "|[B-H](?= [\\p{Lu}\\d]\\w)|\\(?[a-z]\\))");

    /** Matches another pick after the opening one. A letter in an option's text, as in "Vitamin C" or "A and B", is none. */
    private static final Pattern RIVAL = Pattern.compile(
            "(?<!.[ (][A-HI]\\)?)(?:[,;.]|(?<=\\S) (?:and|but|also|then|as well as)) " + OPTION
                    + "?\\(?([A-H])\\)?(?=\\z|[.:,;]| [-(]| is also)|(?<=\\S) \\(?([A-H])(?:\\)|(?<=\\d .)\\.)(?= (?!is |has |are |lacks )|\\z)");

    private static final Pattern HEDGE =
            Pattern.compile("^ ?/|(?:\\b(?:or|maybe|possibly|perhaps) |或者?)" + OPTION + "?\\(?(?:[A-H]\\b|[b-h]\\z)");

    /** Matches the letters that a sentence asserts. Those that it only mentions, as in "consider option A", are no pick. */
    private static final Pattern ASSERTED = Pattern.compile(
            "(?:\\b(?:is|be|with|choose|pick|select|matches|corresponds to|clearly|definitely|likely) |['’]s |: |[是选]:? ?)(?<after>"
                    + LETTERS + ")(?:(?<=\\))|(?=[.!,。]|\\z))|(?<![\\p{L}\\p{N}°] ?(?<![Tt]hus |[Ss]o ))(?<before>"
                    + LETTERS + ") (?:is|are) (?:the )?(?:correct|right|best|answer)");

    private static final Pattern REJECTION = Pattern.compile("\\h(?:is|are)(?: not|n['’]t| false)");
    private static final Pattern SINGLE_LETTER = Pattern.compile("(?<!\\p{IsLatin})[A-Za-z](?!\\p{IsLatin})");

    private ChoiceLetters() {}

    /** Reads a reference, which is letters alone or a letter with its option's text. Anything else has none. */
    public static SortedSet<String> ofReference(String reference) {
        String text = plain(reference);
        return alone(text).or(() -> opening(text)).orElseGet(TreeSet::new);
    }

    /** Reads the letters that an answer picks. It picks none if it hedges. */
    public static SortedSet<String> of(String answer) {
        String text = VALUE_FIRST.matcher(plain(answer)).replaceFirst("");
        return alone(text).or(() -> opening(text)).orElseGet(() -> asserted(text));
    }

    private static Optional<SortedSet<String>> alone(String text) {
        Matcher letters = ONLY_LETTERS.matcher(text);
        if (!letters.matches()) {
            return Optional.empty();
        } else if (letters.group("joined") == null) {
            return Optional.of(lettersIn(text));
        }
        // Letters that run together are a set only in alphabetical order. Others spell a word.
        SortedSet<String> set = new TreeSet<>(Splitter.fixedLength(1).splitToList(letters.group("joined")));
        return Optional.of(set).filter(sorted -> String.join("", sorted).equals(letters.group("joined")));
    }

    private static Optional<SortedSet<String>> opening(String text) {
        Matcher opening = OPENING.matcher(text);
        if (!opening.lookingAt()) {
            return Optional.empty();
        } else if (isRejected(text, 0, opening.end())
                || HEDGE.matcher(text.substring(opening.end())).find()) {
            return Optional.of(new TreeSet<>());
        }
        SortedSet<String> picks = lettersIn(opening.group());
        Matcher rival = RIVAL.matcher(text).useTransparentBounds(true).region(opening.end(), text.length());
        while (rival.find()) {
            int letter = Math.max(rival.start(1), rival.start(2));
            if (!isRejected(text.replace('(', ' '), letter, rival.end())) {
                picks.add(text.substring(letter, letter + 1));
            }
        }
        return Optional.of(picks);
    }

    private static SortedSet<String> asserted(String sentence) {
        SortedSet<String> picks = new TreeSet<>();
        if (Wording.hedges(sentence) || HEDGE.matcher(sentence).find()) {
            return picks;
        }
        for (Matcher claim = ASSERTED.matcher(sentence); claim.find(); ) {
            String group = claim.group("after") != null ? "after" : "before";
            if (!isRejected(sentence, claim.start(group), claim.end(group))) {
                picks.addAll(lettersIn(claim.group(group)));
            }
        }
        return picks;
    }

    private static boolean isRejected(String text, int start, int end) {
        return Wording.endsInNegation(text, start)
                || REJECTION.matcher(text).region(end, text.length()).lookingAt()
                || (text.startsWith(" ", end) && Wording.startsWithRetraction(text, end));
    }

    private static SortedSet<String> lettersIn(String text) {
        return SINGLE_LETTER
                .matcher(text)
                .results()
                .map(letter -> letter.group().toUpperCase(Locale.ROOT))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static String plain(String text) {
        return text.length() > MAX_LENGTH
                ? ""
                : AnswerNormalizer.normalize(MARKUP.matcher(text).replaceAll(""));
    }
}
