package dev.venire.rubric.evidence;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Cuts a diff where a file's last hunk is complete by its own counts. JGit reads a hunk until a line cannot belong to
 * one, and so takes blank lines and the next file's {@code ---} for more of it.
 */
final class DiffSections {
    /** Offsets of a part that JGit can read by itself. */
    record Section(int start, int end) {}

    private static final Pattern HUNK = Pattern.compile("@@ -\\d++(?:,(\\d{1,9}))? \\+\\d++(?:,(\\d{1,9}))? @@");

    /** What diff, Mercurial, Subversion and CVS write above a file's names. JGit would skip anything in this place. */
    private static final String HEADING = "(?:(?:diff |Index: |====|RCS file: |retrieving revision )[^\\n]*+\\n){0,6}?";

    private static final String NAMES = "(?:diff --git |--- [^\\n]*+\\n\\+\\+\\+ [^\\n]*+\\n@@ )";
    private static final Pattern NEXT_FILE = Pattern.compile("(?:[ \\t]*+\\n)*+(?=\\z|" + HEADING + NAMES + ")");

    private DiffSections() {}

    /** The text ends in a line break. What is malformed is left whole, for JGit to name. */
    static List<Section> of(String diff) {
        List<Section> sections = new ArrayList<>();
        Matcher hunk = HUNK.matcher(diff);
        Matcher nextFile = NEXT_FILE.matcher(diff);
        int start = 0;
        int at = 0;
        while (at < diff.length()) {
            if (!hunk.region(at, diff.length()).lookingAt()) {
                at = nextLine(diff, at);
                continue;
            }
            at = endOfHunk(diff, nextLine(diff, at), count(hunk, 1), count(hunk, 2));
            if (nextFile.region(at, diff.length()).lookingAt()) {
                sections.add(new Section(start, at));
                start = nextFile.end();
                at = start;
            }
        }
        sections.add(new Section(start, diff.length()));
        return sections;
    }

    private static int endOfHunk(String diff, int body, int oldLines, int newLines) {
        int at = body;
        while (at < diff.length()) {
            char mark = diff.charAt(at);
            if (mark != '\\') {
                if ((oldLines <= 0 && newLines <= 0) || "+- \n".indexOf(mark) < 0) {
                    break;
                }
                oldLines -= mark == '+' ? 0 : 1;
                newLines -= mark == '-' ? 0 : 1;
            }
            at = nextLine(diff, at);
        }
        return at;
    }

    private static int count(Matcher hunk, int side) {
        return hunk.group(side) == null ? 1 : Integer.parseInt(hunk.group(side));
    }

    private static int nextLine(String diff, int at) {
        return diff.indexOf('\n', at) + 1;
    }
}
