/* A small scripting language, with two conflicts that `cfpn conflicts` explains. */
%token IF THEN ELSE NAME
%expect 2
%%
statement : IF NAME THEN statement
          | IF NAME THEN statement ELSE statement
          | names ',' '*' '=' NAME
          ;
names     : NAME
          | NAME ',' names
          ;
