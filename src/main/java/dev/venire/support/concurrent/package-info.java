/** Event loops and deadlines: the two things that Mutiny and Vert.x leave us to join up. */
@NullMarked
package dev.venire.support.concurrent;

import org.jspecify.annotations.NullMarked;
