/** The built-in controller: what it does with the deliveries that it holds, and how it starts and stops. */
@NullMarked
package org.gearsloth.engine.controller;

import org.jspecify.annotations.NullMarked;
