/** The {@code grade} and {@code compare} commands, and the resumable run over a file that other commands reuse. */
@NullMarked
package dev.venire.app.cli.grade;

import org.jspecify.annotations.NullMarked;
