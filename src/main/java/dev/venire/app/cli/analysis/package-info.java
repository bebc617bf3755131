/** The commands that measure judges: {@code calibrate}, {@code agreement}, {@code study} and {@code tune}. */
@NullMarked
package dev.venire.app.cli.analysis;

import org.jspecify.annotations.NullMarked;
