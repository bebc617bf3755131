/** The {@code rubric} commands, which draft and review rubrics. */
@NullMarked
package dev.venire.app.cli.rubric;

import org.jspecify.annotations.NullMarked;
