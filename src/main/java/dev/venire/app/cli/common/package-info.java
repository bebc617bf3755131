/** The options, exit codes, terminal output, HTML report file and process set-up that several commands share. */
@NullMarked
package dev.venire.app.cli.common;

import org.jspecify.annotations.NullMarked;
