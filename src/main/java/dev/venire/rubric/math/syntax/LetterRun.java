package dev.venire.rubric.math.syntax;

import com.google.common.base.CharMatcher;
import dev.venire.rubric.answer.Wording;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Some letters in a formula, and what they mean there. "ab" is a product, "cm" a unit, "sin" a function and "apples" a
 * word. Where a run could be a unit or variables, it is a unit only if it is written as one, since taking 2m for
 * "2 metres" would pay it as 2.
 */
record LetterRun(String letters, Meaning meaning) {
    enum Meaning {
        SIGN,
        WORD,
        VARIABLES
    }

    private static final CharMatcher VOWELS = CharMatcher.anyOf("aeiouAEIOU");
    private static final CharMatcher USUAL_VARIABLES = CharMatcher.anyOf("abcdxyz");
    private static final CharMatcher OPERATORS = CharMatcher.anyOf("+*^_/");
    private static final int MAX_PRODUCT_LETTERS = 4;

    private static final Set<String> SEPARATORS = Set.of("=", "≈", ",", ";", ":", "and", "or");
    private static final Set<String> BEFORE_UNIT = Set.of("}", ")", "π", "/", "*");

    /** Matches what may follow a unit: a power, more units, and then the end of the item. */
    private static final Pattern UNIT_TAIL = Pattern.compile(
            "(?:\\^\\{?[-−]?\\d}?|[/·][a-zA-Z]{1,8}+){0,6}+(?:\\s*+(?:[,;.$]|\\\\[)\\]]|\\z)|\\s++[a-zA-Z]{2}|\\\\text)");

    private static final Pattern NEXT_WORD = Pattern.compile("\\s++[a-zA-Z]");
    private static final Pattern NEXT_TEN = Pattern.compile(" ?10 ?\\^");

    static LetterRun at(String text, int start, List<Token> before, boolean spaced, boolean inText) {
        Character.UnicodeScript script = Character.UnicodeScript.of(text.charAt(start));
        boolean isLatin = script == Character.UnicodeScript.LATIN;
        int end = start + 1;
        while (end < text.length() && continues(text.charAt(end), script) && "万亿".indexOf(text.charAt(end - 1)) < 0) {
            end++;
        }
        String letters = text.substring(start, end);
        // "min" and "sec" are both functions and units.
        boolean isUnit = Notation.isUnit(letters)
                && (inText ? endsInNumber(before) : isUnit(letters, text, end, before, spaced));
        if (!isUnit && Notation.sign(letters).isPresent()) {
            return new LetterRun(letters, Meaning.SIGN);
        } else if (script == Character.UnicodeScript.GREEK) {
            return new LetterRun(
                    letters, letters.equals("Ω") && endsInNumber(before) ? Meaning.WORD : Meaning.VARIABLES);
        } else if (!isLatin || (inText && (letters.length() > 1 || Notation.isUnit(letters)))) {
            return new LetterRun(letters, Meaning.WORD);
        } else if (letters.equalsIgnoreCase("x") && endsInNumber(before) && lookingAt(NEXT_TEN, text, end)) {
            return new LetterRun(letters, Meaning.SIGN);
        }
        // In "sinx" and "2pir", a name runs into one variable.
        String head = letters.substring(0, letters.length() - 1);
        if (head.length() > 1 && "xyr".contains(letters.substring(head.length())) && Notation.isMathWord(head)) {
            return new LetterRun(head, Meaning.SIGN);
        }
        return new LetterRun(letters, isUnit || isWord(letters, text, start, end) ? Meaning.WORD : Meaning.VARIABLES);
    }

    private static boolean continues(char c, Character.UnicodeScript script) {
        boolean isAlphabet = script == Character.UnicodeScript.LATIN || script == Character.UnicodeScript.GREEK;
        Character.UnicodeScript next = Character.UnicodeScript.of(c);
        return c != 'π'
                && (Character.isLetter(c) || Character.getType(c) == Character.NON_SPACING_MARK)
                && (isAlphabet
                        ? next == script
                        : next != Character.UnicodeScript.LATIN && next != Character.UnicodeScript.GREEK);
    }

    private static boolean isUnit(String letters, String text, int end, List<Token> before, boolean spaced) {
        int first = before.size();
        while (first > 0 && !before.get(first - 1).isAny(SEPARATORS)) {
            first--;
        }
        List<Token> item = before.subList(first, before.size());
        if (item.isEmpty()
                || !lookingAt(UNIT_TAIL, text, end)
                || item.stream().anyMatch(token -> token.kind() == Token.Kind.LETTER)) {
            return false;
        }
        Token last = item.get(item.size() - 1);
        if (item.stream().anyMatch(token -> token.kind() == Token.Kind.WORD)) {
            return true;
        } else if (letters.length() > 1) {
            // 3mg is a weight in physics, and 2nm is a product.
            boolean isOftenProduct = letters.equals("mg") || letters.equals("nm");
            return isOftenProduct ? (spaced && endsInNumber(item)) : (endsInNumber(item) || last.isAny(BEFORE_UNIT));
        }
        boolean isSum = item.stream().skip(1).anyMatch(token -> token.is("+"))
                || IntStream.range(1, item.size())
                        .anyMatch(i -> item.get(i).is("-") && item.get(i - 1).kind() == Token.Kind.NUMBER);
        boolean looksLikeUnit = spaced || last.text().contains(".") || text.startsWith("/", end);
        return !isSum
                && looksLikeUnit
                && (endsInNumber(item) || (last.is("}") && item.stream().anyMatch(token -> token.is("*"))));
    }

    private static boolean isWord(String letters, String text, int start, int end) {
        if (letters.length() == 1) {
            return !CharMatcher.ascii().matchesAllOf(letters);
        } else if (letters.length() > 2 && Notation.isUnit(letters) && VOWELS.matchesAnyOf(letters)) {
            return true;
        } else if (letters.length() > MAX_PRODUCT_LETTERS) {
            return VOWELS.matchesAnyOf(letters) && !letters.startsWith("ABC");
        }
        char previous = start == 0 ? ' ' : text.charAt(start - 1);
        char next = end == text.length() ? ' ' : text.charAt(end);
        if (Character.isDigit(previous)
                || OPERATORS.matches(previous)
                || OPERATORS.matches(next)
                || USUAL_VARIABLES.matchesAllOf(letters)) {
            return false;
        }
        return (Wording.qualifies(letters) && !letters.equals("NO") && !letters.equals("OR"))
                || (VOWELS.matchesAnyOf(letters)
                        && !CharMatcher.inRange('A', 'Z').matchesAllOf(letters)
                        && (letters.length() > 2 || lookingAt(NEXT_WORD, text, end)));
    }

    private static boolean endsInNumber(List<Token> tokens) {
        return !tokens.isEmpty() && tokens.get(tokens.size() - 1).kind() == Token.Kind.NUMBER;
    }

    private static boolean lookingAt(Pattern pattern, String text, int index) {
        return pattern.matcher(text).region(index, text.length()).lookingAt();
    }
}
