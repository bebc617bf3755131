/** The commands that start a server: {@code serve}, {@code simulate}, and the launcher's warm-up run. */
@NullMarked
package dev.venire.app.cli.serve;

import org.jspecify.annotations.NullMarked;
