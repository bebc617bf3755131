/** The {@code check} command, which validates input files or tries each judge. */
@NullMarked
package dev.venire.app.cli.check;

import org.jspecify.annotations.NullMarked;
