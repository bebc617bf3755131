/**
 * The {@code check} command, which validates the configuration and input files, and can make a test call to each judge.
 */
@NullMarked
package dev.venire.app.cli.check;

import org.jspecify.annotations.NullMarked;
