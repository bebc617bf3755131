package dev.venire.rubric.answer;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * A user's pattern, compiled. Counted repetitions can make a program a thousand times as large as its source, which no
 * estimate of a request's memory foresees. So the collector may drop a large program, and it is then compiled again.
 */
public final class CompiledPattern {
    private static final int MAX_SMALL_INSTRUCTIONS = 200;

    private final String source;
    private final int programSize;

    /** A small program is kept, since it takes little more than its criterion. */
    private final @Nullable Pattern smallProgram;

    /** Soft references would first fill the heap, and then keep the collector busy for minutes. */
    private volatile @Nullable WeakReference<Pattern> largeProgram;

    CompiledPattern(Pattern program) {
        this.source = program.pattern();
        this.programSize = program.programSize();
        this.smallProgram = programSize <= MAX_SMALL_INSTRUCTIONS ? program : null;
        this.largeProgram = smallProgram == null ? new WeakReference<>(program) : null;
    }

    public String pattern() {
        return source;
    }

    public int programSize() {
        return programSize;
    }

    public Matcher matcher(String text) {
        WeakReference<Pattern> large = largeProgram;
        Pattern compiled = large == null ? smallProgram : large.get();
        if (compiled == null) {
            compiled = Pattern.compile(source);
            largeProgram = new WeakReference<>(compiled);
        }
        return compiled.matcher(text);
    }
}
