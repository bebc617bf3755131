/** The commands. They parse options, call the engine and print; no grading logic lives here. */
@NullMarked
package dev.venire.app.cli;

import org.jspecify.annotations.NullMarked;
