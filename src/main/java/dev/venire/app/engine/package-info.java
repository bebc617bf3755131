/** Puts the parts together from a configuration. The server and the commands run on the same engine. */
@NullMarked
package dev.venire.app.engine;

import org.jspecify.annotations.NullMarked;
