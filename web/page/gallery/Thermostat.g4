// Commands for a thermostat, such as `turn hall off;`.
//
// ANTLR builds this grammar without a warning, and yet no
// room can be turned off. Move OFF above NAME to mend it.
grammar Thermostat;

script  : command+ EOF ;

command : SET NAME TO NUMBER ';'
        | TURN NAME (ON | OFF) ';'
        ;

SET    : 'set' ;
TO     : 'to' ;
TURN   : 'turn' ;
ON     : 'on' ;
NAME   : [a-z]+ ;
OFF    : 'off' ;
NUMBER : [0-9]+ ('.' [0-9])? ;
SPACE  : [ \t\r\n]+ -> skip ;
