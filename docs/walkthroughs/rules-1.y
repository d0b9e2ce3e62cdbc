/* A rule of a mail filter. */
%token IF THEN AND OR NOT NAME
%%
rule    : IF test THEN actions ';' ;
test    : test OR test
        | test AND test
        | NOT test
        | '(' test ')'
        | NAME
        ;
actions : NAME | actions ',' NAME ;
