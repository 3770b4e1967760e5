// A subject agrees with its verb in number.
family verb: { intransitive, transitive }

tree intransitive: S { NP![num=?n] VP { V+[num=?n] } }
tree transitive:   S { NP![num=?n] VP { V+[num=?n] NP! } }
tree noun:         NP[num=?n] { N+[num=?n] }
tree adverb:       VP { Adv+ @NA VP* }

lemma sing: <verb> {
  word sing:  [num=pl]
  word sings: [num=sg]
}

word birds: noun[num=pl]
word Kim:   noun[num=sg]
word often: adverb
