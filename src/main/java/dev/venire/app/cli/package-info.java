/**
 * The {@code venire} command line. {@code Main} lists the commands, which live in the subpackages. They parse options,
 * call the engine and print; they hold no grading logic.
 */
@NullMarked
package dev.venire.app.cli;

import org.jspecify.annotations.NullMarked;
