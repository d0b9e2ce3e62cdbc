// A search box language: `status:open AND (label:bug OR votes >= 10) ORDER BY votes DESC`.
grammar Query;

options { caseInsensitive = true; }

query : condition? ordering? EOF ;

condition
    : NOT condition                # Not
    | condition AND condition      # And
    | condition OR condition       # Or
    | '(' condition ')'            # Group
    | field=WORD comparison value  # Compare
    | value                        # FullText
    ;

comparison : ':' | '<' | '<=' | '>' | '>=' ;
value      : WORD | NUMBER | STRING ;
ordering   : ORDER BY key (',' key)* ;
key        : WORD (ASC | DESC)? ;

AND   : 'and' ;
ASC   : 'asc' ;
BY    : 'by' ;
DESC  : 'desc' ;
NOT   : 'not' ;
OR    : 'or' ;
ORDER : 'order' ;

WORD   : [a-z_] ([a-z_] | DIGIT)* ;
NUMBER : DIGIT+ ('.' DIGIT+)? ;
STRING : '"' ('\\' . | ~["\\])* '"' ;
SPACE  : [ \t\r\n]+ -> skip ;

fragment DIGIT : [0-9] ;
